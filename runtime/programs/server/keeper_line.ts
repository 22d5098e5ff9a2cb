/** Starts the keeper, and carries requests to it. */
import { decodeText, fromBytes } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { ownProgram } from "../../host/own_programs.ts";
import { spawnAsync } from "../../host/processes/async_child.ts";
import { folderThatDenoAccepts } from "../../host/self/working_directory.ts";
import type { Log } from "../../output/log.ts";
import type { Duties, RemoteDuties } from "./duties.ts";
import type { KeeperOptions } from "./keeper.ts";
import {
  encodeLine,
  KEEPER_VARIABLE,
  messagesIn,
  type Opening,
  type Reply,
  type Request,
} from "./keeper_messages.ts";

/** Then it is stuck, as in a command of the policy's. */
const LONGEST_END_MILLISECONDS = 35_000;

export class KeeperGone extends Failure {}

function startKeeper(): Deno.ChildProcess {
  try {
    return spawnAsync(ownProgram("cf-serverd"), {
      environment: { [KEEPER_VARIABLE]: "1" },
      cwd: folderThatDenoAccepts(),
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
      detached: true,
    });
  } catch (error) {
    throw new Failure(`Cannot start the server's keeper process: ${messageOf(error)}`);
  }
}

export class KeeperLine implements AsyncDisposable {
  readonly duties = new Proxy({} as RemoteDuties, {
    get: (_, duty: keyof Duties) => (...args: unknown[]) => this.#ask(duty, args),
  });
  readonly #log: Log;
  readonly #process = startKeeper();
  readonly #input = this.#process.stdin.getWriter();
  readonly #waiting = new Map<number, PromiseWithResolvers<unknown>>();
  readonly #ended: Promise<void>;
  #requests = 0;
  #gone: KeeperGone | undefined;

  constructor({ host: { directories }, log, ...options }: KeeperOptions) {
    this.#log = log;
    this.#send({ options, directories, log: { colour: log.colour, timestamps: log.timestamps } });
    // What the policy's commands complain of.
    this.#process.stderr.pipeTo(new WritableStream({ write: (bytes) => log.writeError(fromBytes(bytes)) }));
    this.#ended = this.#listen();
  }

  /** The keeper writes down what it has gathered first. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#input.close().catch(() => {});
    const timer = setTimeout(() => this.kill(), LONGEST_END_MILLISECONDS);
    await this.#ended;
    clearTimeout(timer);
  }

  /** What the keeper has not yet written down is lost. */
  kill(): void {
    if (!this.#gone) this.#process.kill("SIGKILL");
  }

  #send(message: Opening | Request): void {
    // A broken pipe means that the keeper has ended, which `#listen` reports.
    this.#input.write(encodeLine(message)).catch(() => {});
  }

  #ask(duty: keyof Duties, args: unknown[]): Promise<unknown> {
    if (this.#gone) return Promise.reject(this.#gone);
    const id = ++this.#requests, reply = Promise.withResolvers();
    this.#waiting.set(id, reply);
    this.#send({ id, duty, args, logLevel: this.#log.level });
    return reply.promise;
  }

  async #listen(): Promise<void> {
    for await (const reply of messagesIn<Reply>(this.#process.stdout)) this.#take(reply);
    const { code, signal } = await this.#process.status;
    this.#gone = new KeeperGone(`The server's keeper process has ended, with ${signal ?? `status ${code}`}`);
    for (const { reject } of this.#waiting.values()) reject(this.#gone);
  }

  #take(reply: Reply): void {
    if ("text" in reply) return this.#log[reply.kind](reply.text);
    if ("level" in reply) {
      return this.#log.listeners.forEach((listener) => listener(reply.level, reply.message));
    }
    const waiting = this.#waiting.get(reply.id);
    this.#waiting.delete(reply.id);
    if (reply.kind === "result") waiting?.resolve(reply.result);
    else if (reply.kind === "failure") waiting?.reject(new Failure(reply.message));
    else waiting?.reject(new Error(decodeText(reply.message)));
  }
}
