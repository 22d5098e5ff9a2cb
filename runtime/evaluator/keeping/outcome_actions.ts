/** What the classes and action bodies ask for when a promise has an outcome. */
import { toBytes } from "../../base/bytes.ts";
import { canonify } from "../../base/canonify.ts";
import { sendToRemoteSyslog } from "../../host/syslog.ts";
import { agentControl } from "../../controls/agent.ts";
import { commonControl } from "../../controls/common.ts";
import { expandAt } from "../expansion.ts";
import { UnresolvedVariable } from "../gaps.ts";
import { cancelClass, definePersistentClass } from "../persistent_classes.ts";
import type { Run } from "../run.ts";
import type { Outcome } from "./outcome.ts";
import type { ActivePromise } from "../promise_type.ts";

const ATTRIBUTES_BY_OUTCOME = {
  kept: { define: "promise_kept", cancel: "cancel_kept", log: "log_kept" },
  repaired: { define: "promise_repaired", cancel: "cancel_repaired", log: "log_repaired" },
  warned: { define: "repair_failed", cancel: "cancel_notkept", log: "log_failed" },
  failed: { define: "repair_failed", cancel: "cancel_notkept", log: "log_failed" },
  denied: { define: "repair_denied", cancel: "cancel_notkept", log: "log_failed" },
  "timed-out": { define: "repair_timeout", cancel: "cancel_notkept", log: "log_failed" },
} as const;

type Acted = Pick<ActivePromise, "common"> & { readonly isSensitive: boolean };

function writeLogString(context: Run, { common: { action }, isSensitive }: Acted, target: string): void {
  if (action?.log_string === undefined || isSensitive) return;
  const { gaps, gaps: { mark } } = context;
  const message = context.log.concealed(expandAt(context, action.log_string, "'log_string'"));
  const gap = gaps.take(mark);
  if (gap) return context.outcomes.failBesidePromises(new UnresolvedVariable(gap, "'log_string'").message);
  if (target === "stdout") return context.log.info(`L: ${message}`);
  const { syslog_host, syslog_port } = context.control(commonControl);
  const server = { host: syslog_host ?? "localhost", port: syslog_port ?? 514 };
  const facility = context.control(agentControl).agentfacility ?? "LOG_USER";
  context.record(`log_string in '${target}'`, ({ files }) => {
    if (target !== "udp_syslog") files.appendFile(target, toBytes(`${message}\n`), 0o600);
    else sendToRemoteSyslog(server, facility, action.log_priority ?? "info", "cf-agent", message);
  });
}

export function actOnOutcome(
  context: Run,
  promise: Acted,
  outcome: Exclude<Outcome, "skipped">,
): void {
  const { classes = {}, action } = promise.common;
  const { define, cancel, log } = ATTRIBUTES_BY_OUTCOME[outcome];
  for (const name of classes[define]?.map(canonify) ?? []) {
    if (classes.persist_time) {
      definePersistentClass(context, name, classes.persist_time, { timer: classes.timer_policy });
    } else context.classes.define(name, { scope: classes.scope });
  }
  for (const name of classes[cancel] ?? []) cancelClass(context, name);
  const target = action?.[log];
  if (target !== undefined) writeLogString(context, promise, target);
}
