/** The log's lines about a change that was needed. */
import type { Log } from "../../output/log.ts";
import type { Change, Edit } from "../change.ts";
import type { KeptPromise } from "./kept_promise.ts";
import { redactedLabel } from "./sensitivity.ts";

interface Circumstances {
  /** The promise's own `action_policy` is the reason to name, if the change is held back. */
  readonly isByPolicy: boolean;
  readonly isFileSecret: boolean;
}

/** Edits may undo each other, or refill an emptied file, so their lines wait until the file is saved. */
function announceLines(log: Log, promise: KeptPromise, lines: NonNullable<Edit["lines"]>): void {
  if (promise.onlyWarns) {
    for (const intent of lines.intents()) log.warning(`Should ${intent}, but only warning promised`);
  } else if (!promise.isToldAsMade) {
    for (const intent of lines.intents()) {
      lines.untold.push({ level: "warning", message: `Should ${intent}` });
    }
  } else {
    for (const message of lines.reports()) {
      // The level that the promise asks for ends with it.
      if (promise.common.action?.report_level) log.info(message);
      else lines.untold.push({ level: "info", message });
    }
  }
}

export function announce(
  log: Log,
  promise: KeptPromise,
  change: Change,
  { isByPolicy, isFileSecret }: Circumstances,
): void {
  const { isToldAsMade, isSensitive } = promise;
  if ("edit" in change && change.lines && !isSensitive && !isFileSecret) {
    announceLines(log, promise, change.lines);
  }
  for (const note of isSensitive ? [] : change.notes ?? []) {
    const { level, message } = typeof note === "string" ? { level: "info" as const, message: note } : note;
    if (isToldAsMade || level === "warning") log.at(level, message);
  }
  const message = isToldAsMade
    ? change.done
    : change.warning !== undefined
    ? change.warning
    : `Should ${change.intent}${isByPolicy ? ", but only warning promised" : ""}`;
  if (typeof message !== "string") return;
  log.disclose(
    isToldAsMade ? "info" : "warning",
    isSensitive
      ? `${redactedLabel(promise.type, promise.node, promise.promiser)}: ${
        isToldAsMade ? "made" : "needs"
      } the change '${change.kind}'`
      : message,
  );
}
