/** EXEC: cf-runagent asks the server to run its `cfruncommand`. */
import { Failure } from "../../base/errors.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { LARGEST_PAYLOAD, takeFrame } from "../../net/frames.ts";
import { END } from "../../net/replies.ts";

import type { Conversation } from "./conversation.ts";
import type { RunOptions } from "./duties.ts";
import { commandFor, flagsFor, refusedOption } from "./run_rules.ts";
import { selects } from "./selection.ts";

const MOST_SELECTION_FRAMES = 10;
const LONGEST_LINE = LARGEST_PAYLOAD - 5;
const SEE_LOG = "(check cf-serverd verbose output)";

interface RunRequest extends RunOptions {
  /** What follows the last well-formed option. */
  readonly rest: string;
}

function parseRunOptions(text: string): RunRequest {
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

/** What the client is told when it may not have its options. */
function objectionTo(conversation: Conversation, request: RunRequest): string | undefined {
  const refused = refusedOption(conversation.policy, conversation.client, request);
  if (!refused) return request.rest === "" ? undefined : `EXEC denied: invalid arguments: ${request.rest}`;
  conversation.log("info", refused.reason);
  return `EXEC denied ${refused.kind} activation ${SEE_LOG}`;
}

/** The command has been started, so the client must not be told of a refusal. */
function hangUp(error: unknown): never {
  throw error instanceof Failure
    ? new ConnectionFailure(`the run's output is lost. ${error.message}`)
    : error;
}

/** Gives the exit code. A client that goes away does not stop the command, which may be half-way through a repair. */
async function relayOutput(conversation: Conversation, run: number): Promise<number> {
  let lost: unknown;
  async function relay(lines: string[]): Promise<void> {
    if (lost) return;
    try {
      for (const line of lines) say(conversation, `> ${line}\n`);
      await conversation.channel.flush();
    } catch (error) {
      lost = error;
    }
  }
  for (let partial = "";;) {
    const next = await conversation.services.keeper.readRun(run).catch(hangUp);
    if ("exitCode" in next) {
      if (partial !== "") await relay([partial]);
      if (lost) throw lost;
      return next.exitCode;
    }
    const lines = (partial + next.output).split("\n").map((line) => line.slice(0, LONGEST_LINE));
    partial = lines.pop() ?? "";
    await relay(lines);
  }
}

async function run(conversation: Conversation, options: RunOptions): Promise<void> {
  const shown = [conversation.policy.runCommand, ...flagsFor(options)].join(" ");
  conversation.log("info", `cf-serverd executing cfruncommand: ${shown}`);
  say(conversation, `cf-serverd executing cfruncommand: ${shown}\n`);
  await conversation.channel.flush();
  let started: number;
  try {
    started = await conversation.services.keeper.startRun(conversation.client, options);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return say(conversation, `Unable to run '${shown}' (${error.message})`);
  }
  say(conversation, `(exit code: ${await relayOutput(conversation, started)})\n`);
}

async function considerRun(
  conversation: Conversation,
  options: RunRequest,
  selection: string[],
): Promise<void> {
  const { policy, client } = conversation;
  conversation.admittedFile(commandFor(policy, client)[0]);
  conversation.finder.release();
  if (selection.length > 0 && !selection.some((word) => selects(word, policy.classNames))) {
    conversation.log("info", `None of the classes '${selection.join(" ")}' selects this host`);
    say(conversation, `Hello  (${conversation.client.address}), nothing relevant to do here...\n\n`);
    return say(conversation, `EXEC denied due to failed class match ${SEE_LOG}`);
  }
  const objection = objectionTo(conversation, options);
  if (objection) return say(conversation, objection);
  await run(conversation, options);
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
