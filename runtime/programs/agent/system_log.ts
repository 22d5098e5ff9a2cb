import { agentControl } from "../../controls/agent.ts";
import { commonControl } from "../../controls/common.ts";
import type { Run } from "../../evaluator/run.ts";
import { sendToSyslog } from "../../host/syslog.ts";
import { isAtLeast, type LogLevel, type LogListener } from "../../output/log.ts";

const LEVEL_OF_ACTION = { error: "error", log: "notice", inform: "info", verbose: "verbose" } as const;

/** Copies messages to syslog: those of notice and above, unless policy or the running promise asks otherwise. */
export function logToSyslog(context: Run, send = sendToSyslog): void {
  const { agentfacility = "LOG_USER", syslog } = context.control(agentControl);
  const configured = context.control(commonControl).system_log_level as LogLevel | undefined;
  const thresholds: LogLevel[] = [configured ?? (syslog ? "info" : "notice")];
  const listener: LogListener = (level, message) => {
    if (level === "debug" || !isAtLeast(level, thresholds[thresholds.length - 1])) return;
    context.record(
      "a message in syslog",
      () => send(agentfacility, level === "verbose" ? "info" : level, "cf-agent", message),
    );
  };
  context.log.listeners.push(listener);
  context.atEnd(() => context.log.listeners.splice(context.log.listeners.indexOf(listener), 1));
  context.outcomes.observers.push({
    promiseEntered: ({ action }) =>
      thresholds.push(action?.log_level ? LEVEL_OF_ACTION[action.log_level] : thresholds[0]),
    promiseLeft: () => thresholds.pop(),
  });
}
