/** Each scheduled run is watched by a process of its own, so that it outlives a restart of the daemon. */
import { encodeText } from "../../base/bytes.ts";
import { messageOf } from "../../base/errors.ts";
import { ownProgram } from "../../host/own_programs.ts";
import { spawnAsync } from "../../host/processes/async_child.ts";
import type { Log } from "../../output/log.ts";
import type { RunOrder } from "./run.ts";

const ORDER_VARIABLE = "TROTH_RUN_ORDER";

export function startRunProcess(order: RunOrder, log: Log): void {
  const flags = ["--once", `--log-level=${log.level}`, ...log.timestamps ? ["--timestamp"] : []];
  try {
    spawnAsync([...ownProgram("cf-execd"), ...flags], {
      environment: { [ORDER_VARIABLE]: encodeText(JSON.stringify(order)) },
      detached: true,
    }).unref();
  } catch (error) {
    log.error(`Cannot start a run: ${encodeText(messageOf(error))}`);
  }
}

/** The order that this process was started for, if any. The command does not inherit it. */
export function takeRunOrder(): RunOrder | undefined {
  const text = Deno.env.get(ORDER_VARIABLE);
  Deno.env.delete(ORDER_VARIABLE);
  return text === undefined ? undefined : JSON.parse(text);
}
