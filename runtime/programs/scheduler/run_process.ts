/** Each scheduled run is watched by a process of its own, so that it outlives a restart of the daemon. */
import { decodeText, encodeText } from "../../base/bytes.ts";
import { messageOf } from "../../base/errors.ts";
import { ownProgram } from "../../host/own_programs.ts";
import type { Log } from "../../output/log.ts";
import type { RunOrder } from "./run.ts";

const ORDER_VARIABLE = "TROTH_RUN_ORDER";

export function startRunProcess(order: RunOrder, log: Log): void {
  const [program, ...first] = ownProgram("cf-execd").map(decodeText);
  try {
    new Deno.Command(program, {
      args: [...first, "--once", `--log-level=${log.level}`, ...log.timestamps ? ["--timestamp"] : []],
      env: { [ORDER_VARIABLE]: JSON.stringify(order) },
      stdin: "null",
      detached: true,
    }).spawn().unref();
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
