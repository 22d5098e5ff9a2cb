/** EXEC: cf-runagent asks the server to run its `cfruncommand`. */
import { fromBytes } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { isAbsolute } from "../../base/paths.ts";
import { spawnAsync } from "../../host/processes/async_child.ts";
import { splitCommandLine } from "../../host/processes/command_line.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { LARGEST_PAYLOAD, takeFrame } from "../../net/frames.ts";
import { END } from "../../net/replies.ts";

import type { Conversation } from "./conversation.ts";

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

function say(conversation: Conversation, text: string): void {
  conversation.channel.queueFrame(text.slice(0, LARGEST_PAYLOAD));
}

/** The words that follow the request, up to its end mark. */
async function readSelection(conversation: Conversation): Promise<string[]> {
  const words: string[] = [];
  for (let frames = 0; frames <= MOST_SELECTION_FRAMES; frames++) {
    const payload = await conversation.channel.read(takeFrame);
    if (payload === undefined) throw new ConnectionFailure("the client hung up within its EXEC request");
    if (payload.startsWith(END)) return words;
    words.push(...payload.split(/[ \0]/).filter(Boolean));
  }
  throw new ConnectionFailure(`an EXEC request has over ${MOST_SELECTION_FRAMES} frames of classes`);
}

/** The command, if this client may run it at all. Throws `Failure` otherwise. */
function permittedCommand(conversation: Conversation): string {
  const { policy: { runCommand, runUsers }, client } = conversation;
  const [program] = splitCommandLine(runCommand ?? "");
  if (!runCommand || !program) throw new Failure("server control has no cfruncommand");
  if (!runUsers.includes(client.user)) throw new Failure(`the user '${client.user}' is not in allowusers`);
  if (!isAbsolute(program)) throw new Failure(`cfruncommand's program '${program}' is not an absolute path`);
  conversation.admittedFile(program);
  conversation.finder.release();
  return runCommand;
}

/** What the client is told when it may not have its options. */
function objectionTo(conversation: Conversation, { classes, bundles, rest }: RunOptions): string | undefined {
  const { policy: { rules }, client } = conversation;
  const role = classes.find((name) => !NAME.test(name) || !rules.authorizes(client.user, name));
  if (role !== undefined) {
    conversation.log("info", `No roles promise lets '${client.user}' define the class '${role}'`);
    return `EXEC denied role activation ${SEE_LOG}`;
  }
  const bundle = bundles.find((name) => !NAME.test(name) || !rules.admitsMatching("bundle", name, client));
  if (bundle !== undefined) {
    conversation.log("info", `No access promise admits this client to the bundle '${bundle}'`);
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
async function relayOutput(conversation: Conversation, output: ReadableStream<Uint8Array>): Promise<void> {
  let lost: unknown;
  for await (const lines of linesOf(output)) {
    if (lost) continue;
    try {
      for (const line of lines) say(conversation, `> ${line}\n`);
      await conversation.channel.flush();
    } catch (error) {
      lost = error;
    }
  }
  if (lost) throw lost;
}

async function run(
  conversation: Conversation,
  command: string,
  { classes, bundles }: RunOptions,
): Promise<void> {
  const options = [
    ...classes.length > 0 ? ["-D", classes.join(",")] : [],
    ...bundles.length > 0 ? ["--bundlesequence", bundles.join(",")] : [],
  ];
  const shown = [command, ...options].join(" ");
  conversation.log("info", `cf-serverd executing cfruncommand: ${shown}`);
  say(conversation, `cf-serverd executing cfruncommand: ${shown}\n`);
  await conversation.channel.flush();
  let child: Deno.ChildProcess;
  try {
    // Deno cannot join two streams in one pipe. The shell does just that, and reads none of the words.
    child = spawnAsync([
      "/bin/sh",
      "-c",
      'exec "$@" 2>&1',
      "cfruncommand",
      ...splitCommandLine(command),
      ...options,
    ], {
      environment: conversation.services.commandEnvironment,
      stdout: "piped",
      stderr: "null",
      detached: true,
    });
  } catch (error) {
    return say(conversation, `Unable to run '${shown}' (pipe: ${messageOf(error)})`);
  }
  const [{ code }] = await Promise.all([child.status, relayOutput(conversation, child.stdout)]);
  say(conversation, `(exit code: ${code})\n`);
}

async function considerRun(
  conversation: Conversation,
  options: RunOptions,
  selection: string[],
): Promise<void> {
  const command = permittedCommand(conversation);
  if (selection.length > 0 && !selection.some(conversation.policy.isSelectedBy)) {
    conversation.log("info", `None of the classes '${selection.join(" ")}' selects this host`);
    say(conversation, `Hello  (${conversation.client.address}), nothing relevant to do here...\n\n`);
    return say(conversation, `EXEC denied due to failed class match ${SEE_LOG}`);
  }
  const objection = objectionTo(conversation, options);
  if (objection) return say(conversation, objection);
  await run(conversation, command, options);
}

export async function answerRun(conversation: Conversation, options: string): Promise<void> {
  try {
    await considerRun(conversation, parseRunOptions(options), await readSelection(conversation));
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof ConnectionFailure) throw error;
    conversation.refuse(`Refusing EXEC: ${error.message}`);
    say(conversation, `${END}\0`);
    throw new ConnectionFailure("the client may not run the command");
  }
  say(conversation, `${END}\0`);
}
