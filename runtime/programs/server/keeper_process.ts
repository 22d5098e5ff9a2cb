/** The keeper's process. It answers the one that started it, and ends with that one. */
import { encodeText } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { removePidFile } from "../../host/daemon.ts";
import { openHost } from "../../host/host.ts";
import { unsetEnvironmentVariable } from "../../host/self/environment.ts";
import { nameProcess } from "../../host/self/launch.ts";
import { OUTPUT, writeStandard } from "../../host/self/standard_streams.ts";
import { isAtLeast, Log } from "../../output/log.ts";
import type { Duties } from "./duties.ts";
import { Keeper } from "./keeper.ts";
import {
  encodeLine,
  KEEPER_VARIABLE,
  messagesIn,
  type Opening,
  type Reply,
  type Request,
} from "./keeper_messages.ts";

const OFFERED: Readonly<Record<keyof Duties, true>> = {
  loadPolicy: true,
  putPolicyInForce: true,
  hasPolicySettledAnew: true,
  judgeKey: true,
  recordContact: true,
  persistentClasses: true,
  startRun: true,
  readRun: true,
  leaveWorkingDirectory: true,
};

function send(reply: Reply): void {
  writeStandard(OUTPUT, encodeLine(reply));
}

/** The first process has the terminal and the system log, so all messages go through it, in their order. */
function relayedLog(settings: Opening["log"]): Log {
  const log = new Log((text) => send({ kind: "write", text }), (text) => send({ kind: "writeError", text }));
  log.listeners.push((level, message) => {
    if (isAtLeast(level, "info") || log.shows(level)) send({ kind: "logged", level, message });
  });
  return Object.assign(log, settings);
}

async function answer(keeper: Keeper, { id, duty, args }: Request): Promise<void> {
  try {
    if (!Object.hasOwn(OFFERED, duty)) throw new Failure(`The keeper has no duty '${duty}'`);
    send({ kind: "result", id, result: await Reflect.apply(keeper[duty], keeper, args) });
  } catch (error) {
    if (error instanceof Failure) send({ kind: "failure", id, message: error.message });
    else send({ kind: "fault", id, message: encodeText(messageOf(error)) });
  }
}

export async function runKeeper(): Promise<number> {
  unsetEnvironmentVariable(KEEPER_VARIABLE);
  // So that pidof finds one cf-serverd.
  nameProcess("troth-keeper");
  // A signal to all of the server's processes must leave this one for the replies that are under way.
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"] as const) Deno.addSignalListener(signal, () => {});
  const server = Deno.ppid;
  const messages = messagesIn<Opening | Request>(Deno.stdin.readable);
  const opening = (await messages.next()).value as Opening | undefined;
  if (!opening) return 1;
  const host = openHost(opening.directories), log = relayedLog(opening.log);
  using keeper = new Keeper({ ...opening.options, host, log });
  for await (const request of messages as AsyncIterable<Request>) {
    log.level = request.logLevel;
    answer(keeper, request);
  }
  removePidFile({ name: "cf-serverd", files: host.files, pidDirectory: host.directories.pid }, server);
  return 0;
}
