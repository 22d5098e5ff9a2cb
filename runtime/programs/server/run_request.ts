/** EXEC: cf-runagent asks the server to run its `cfruncommand`. */
import { decodeText, decodeValues, fromBytes } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { isAbsolute } from "../../base/paths.ts";
import { splitCommandLine } from "../../host/processes/command_line.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { LARGEST_PAYLOAD, takeFrame } from "../../net/frames.ts";
import { END } from "../../net/replies.ts";

import type { Session } from "./session.ts";

const MOST_SELECTION_FRAMES = 10;
const LONGEST_LINE = LARGEST_PAYLOAD - 5;
const NAME = /^[A-Za-z0-9_:]+$/;
const SEE_LOG = "(check cf-serverd verbose output)";

interface RunOptions {
  readonly classes: string[];
  readonly bundles: string[];
  /** What follows the last well-formed option. */
  readonly rest: string;
}

function parseRunOptions(text: string): RunOptions {
  const classes: string[] = [];
  const bundles: string[] = [];
  let end = 0;
  for (const [option, letter, names] of text.matchAll(/\s*-([Db])\s*(\S+)/gy)) {
    (letter === "D" ? classes : bundles).push(...names.split(","));
    end += option.length;
  }
  return { classes, bundles, rest: text.slice(end).trim() };
}

function say(session: Session, text: string): void {
  session.channel.queueFrame(text.slice(0, LARGEST_PAYLOAD));
}

/** The words that follow the request, up to its end mark. */
async function readSelection(session: Session): Promise<string[]> {
  const words: string[] = [];
  for (let frames = 0; frames <= MOST_SELECTION_FRAMES; frames++) {
    const payload = await session.channel.read(takeFrame);
    if (payload === undefined) throw new ConnectionFailure("the client hung up within its EXEC request");
    if (payload.startsWith(END)) return words;
    words.push(...payload.split(/[ \0]/).filter(Boolean));
  }
  throw new ConnectionFailure(`an EXEC request has over ${MOST_SELECTION_FRAMES} frames of classes`);
}

/** The command, if this client may run it at all. Throws `Failure` otherwise. */
function permittedCommand(session: Session): string {
  const { policy: { runCommand, runUsers }, client } = session;
  const [program] = splitCommandLine(runCommand ?? "");
  if (!runCommand || !program) throw new Failure("server control has no cfruncommand");
  if (!runUsers.includes(client.user)) throw new Failure(`the user '${client.user}' is not in allowusers`);
  if (!isAbsolute(program)) throw new Failure(`cfruncommand's program '${program}' is not an absolute path`);
  session.admittedFile(program);
  session.finder.release();
  return runCommand;
}

/** What the client is told when it may not have its options. */
function objectionTo(session: Session, { classes, bundles, rest }: RunOptions): string | undefined {
  const { policy: { rules }, client } = session;
  const role = classes.find((name) => !NAME.test(name) || !rules.authorizes(client.user, name));
  if (role !== undefined) {
    session.log("info", `No roles promise lets '${client.user}' define the class '${role}'`);
    return `EXEC denied role activation ${SEE_LOG}`;
  }
  const bundle = bundles.find((name) => !NAME.test(name) || !rules.admitsMatching("bundle", name, client));
  if (bundle !== undefined) {
    session.log("info", `No access promise admits this client to the bundle '${bundle}'`);
    return `EXEC denied bundle activation ${SEE_LOG}`;
  }
  return rest === "" ? undefined : `EXEC denied: invalid arguments: ${rest}`;
}

async function* linesOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<string[]> {
  let partial = "";
  for await (const chunk of stream) {
    const lines = (partial + fromBytes(chunk)).split("\n").map((line) => line.slice(0, LONGEST_LINE));
    partial = lines.pop() ?? "";
    yield lines;
  }
  if (partial !== "") yield [partial];
}

/** A client that goes away does not stop the command, which may be half-way through a repair. */
async function relayOutput(session: Session, output: ReadableStream<Uint8Array>): Promise<void> {
  let lost: unknown;
  for await (const lines of linesOf(output)) {
    if (lost) continue;
    try {
      for (const line of lines) say(session, `> ${line}\n`);
      await session.channel.flush();
    } catch (error) {
      lost = error;
    }
  }
  if (lost) throw lost;
}

async function run(session: Session, command: string, { classes, bundles }: RunOptions): Promise<void> {
  const options = [
    ...classes.length > 0 ? ["-D", classes.join(",")] : [],
    ...bundles.length > 0 ? ["--bundlesequence", bundles.join(",")] : [],
  ];
  const shown = [command, ...options].join(" ");
  session.log("info", `cf-serverd executing cfruncommand: ${shown}`);
  say(session, `cf-serverd executing cfruncommand: ${shown}\n`);
  await session.channel.flush();
  let child: Deno.ChildProcess;
  try {
    // Deno cannot join two streams in one pipe. The shell does just that, and reads none of the words.
    child = new Deno.Command("/bin/sh", {
      args: [
        "-c",
        'exec "$@" 2>&1',
        "cfruncommand",
        ...[...splitCommandLine(command), ...options].map(decodeText),
      ],
      env: decodeValues(session.services.commandEnvironment),
      stdin: "null",
      stdout: "piped",
      stderr: "null",
      detached: true,
    }).spawn();
  } catch (error) {
    return say(session, `Unable to run '${shown}' (pipe: ${messageOf(error)})`);
  }
  const [{ code }] = await Promise.all([child.status, relayOutput(session, child.stdout)]);
  say(session, `(exit code: ${code})\n`);
}

async function considerRun(session: Session, options: RunOptions, selection: string[]): Promise<void> {
  const command = permittedCommand(session);
  if (selection.length > 0 && !selection.some(session.policy.isSelectedBy)) {
    session.log("info", `None of the classes '${selection.join(" ")}' selects this host`);
    say(session, `Hello  (${session.client.address}), nothing relevant to do here...\n\n`);
    return say(session, `EXEC denied due to failed class match ${SEE_LOG}`);
  }
  const objection = objectionTo(session, options);
  if (objection) return say(session, objection);
  await run(session, command, options);
}

export async function answerRun(session: Session, options: string): Promise<void> {
  try {
    await considerRun(session, parseRunOptions(options), await readSelection(session));
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof ConnectionFailure) throw error;
    session.refuse(`Refusing EXEC: ${error.message}`);
    say(session, `${END}\0`);
    throw new ConnectionFailure("the client may not run the command");
  }
  say(session, `${END}\0`);
}
