/** What the classes and action bodies ask for when a promise has an outcome. */
import { toBytes } from "../../base/bytes.ts";
import { canonify } from "../../base/canonify.ts";
import { Failure } from "../../base/errors.ts";
import { sendToRemoteSyslog } from "../../host/syslog.ts";
import { hasReference } from "../../language/template.ts";
import { forgetPersistentClass, persistClass } from "../../state/persistent_classes.ts";
import type { ClassOptions } from "../classes.ts";
import type { Context } from "../open_run.ts";
import { agentControl } from "../../controls/agent.ts";
import { commonControl } from "../../controls/common.ts";
import { expand } from "../expansion.ts";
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

/** Defines a class that later runs see too, for `minutes`. */
export function definePersistentClass(
  context: Context,
  name: string,
  minutes: number,
  options: ClassOptions & { timer?: "reset" | "absolute" } = {},
): void {
  const now = context.realHost.now();
  const record = {
    name: context.classes.keyOf(name),
    expiresAt: now + minutes * 60,
    tags: options.tags ?? [],
  };
  context.classes.define(name, { ...options, scope: "namespace" });
  persistClass(context.state, record, options.timer ?? "reset", now);
}

export function cancelClass(context: Context, name: string): void {
  if (context.classes.find(name)?.hard) {
    return context.reportOnce(`The hard class '${name}' cannot be cancelled`);
  }
  context.classes.undefine(name);
  forgetPersistentClass(context.state, context.classes.keyOf(name));
}

function writeLogString(
  context: Context,
  { common: { action }, isSensitive }: ActivePromise,
  target: string,
): void {
  if (action?.log_string === undefined || isSensitive) return;
  const { log_string: text } = action;
  const message = context.log.concealed(hasReference(text) ? expand(context, text) : text);
  if (target === "stdout") return context.log.info(`L: ${message}`);
  if (context.isDryRun) return;
  const { syslog_host, syslog_port } = context.control(commonControl);
  const server = { host: syslog_host ?? "localhost", port: syslog_port ?? 514 };
  const facility = context.control(agentControl).agentfacility ?? "LOG_USER";
  try {
    if (target !== "udp_syslog") context.realHost.files.appendFile(target, toBytes(`${message}\n`), 0o600);
    else sendToRemoteSyslog(server, facility, action.log_priority ?? "info", "cf-agent", message);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    context.log.error(`Could not write log_string to '${target}': ${error.message}`);
  }
}

export function actOnOutcome(
  context: Context,
  promise: ActivePromise,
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
