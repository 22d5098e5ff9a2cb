import { Failure } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { Accounts } from "../../host/accounts.ts";
import type { FileSystem } from "../../host/files/file_system.ts";
import type { AsyncChannel } from "../../net/async_channel.ts";
import type { KeyStore } from "../../net/key_store.ts";
import { REFUSED } from "../../net/replies.ts";
import type { Log, LogLevel } from "../../output/log.ts";
import type { Rule } from "./access_rules.ts";
import type { Client, HostName } from "./client.ts";
import type { RemoteDuties } from "./duties.ts";
import { FileFinder, type FoundFile } from "./file_finder.ts";
import type { ServerPolicy } from "./policy.ts";

/** What the server needs from the host. */
export interface Services {
  readonly files: FileSystem;
  readonly keys: Pick<KeyStore, "ownKey" | "holds">;
  readonly accounts: Accounts;
  readonly log: Log;
  readonly keeper: RemoteDuties;
  lookUpName(address: string): Promise<HostName | undefined>;
}

/** Replies are sent once this much has gathered, which bounds the memory that a slow client holds. */
const FLUSH_BYTES = 16 * 1024;
const TURN_MILLISECONDS = 10;

/** Text from a client cannot forge log lines, or steer a terminal. */
export function logAbout(log: Log, level: LogLevel, address: string, message: string): void {
  const printable = message.replace(
    /[^ -~\x80-\xff]/g,
    (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
  log.at(level, `${`${address}>`.padEnd(16)} ${printable}`);
}

/** One welcomed client's connection. */
export class Conversation {
  readonly finder: FileFinder;
  #turnEnds = 0;

  constructor(
    readonly channel: AsyncChannel,
    public client: Client,
    public policy: ServerPolicy,
    readonly services: Services,
  ) {
    this.finder = new FileFinder(services.files);
  }

  /** The file that a request names, of use until the next `await`. Throws `Failure` with the reason for a refusal. */
  admittedFile(requested: string): FoundFile & { readonly rule: Rule } {
    const { policy: { rules }, client } = this;
    const path = rules.expand(requested, client);
    if (path === undefined) throw new Failure("the path is relative, and begins with no shortcut");
    const { entry, status } = this.finder.find(path);
    const resolved = status.kind === "directory" ? joinPath(entry.path, "") : entry.path;
    const rule = rules.grantingPath(resolved, client);
    if (rule) return { entry, status, rule };
    throw new Failure(`no access promise admits this client to '${resolved}'`);
  }

  log(level: LogLevel, message: string): void {
    logAbout(this.services.log, level, this.client.address, message);
  }

  /** The client never learns the reason, so it cannot probe for what exists. */
  refuse(reason: string): void {
    this.log("info", reason);
    this.channel.queueFrame(REFUSED);
  }

  get shouldPause(): boolean {
    return this.channel.queuedBytes >= FLUSH_BYTES || performance.now() >= this.#turnEnds;
  }

  /** Sends what has gathered, and lets the other clients have a turn: a quick socket alone never would. */
  async pause(): Promise<void> {
    this.finder.release();
    if (this.channel.queuedBytes >= FLUSH_BYTES) await this.channel.flush();
    if (performance.now() < this.#turnEnds) return;
    await new Promise((resolve) => setImmediate(resolve));
    this.#turnEnds = performance.now() + TURN_MILLISECONDS;
  }
}
