import type { Accounts } from "../host/accounts.ts";
import type { FileSystem } from "../host/files/file_system.ts";
import type { AsyncChannel } from "../net/async_channel.ts";
import type { KeyStore } from "../net/key_store.ts";
import { REFUSED } from "../net/replies.ts";
import type { Log, LogLevel } from "../output/log.ts";
import type { Client, HostName } from "./client.ts";
import type { ServerPolicy } from "./policy.ts";

/** What the server needs from the host. */
export interface Services {
  readonly files: FileSystem;
  readonly keys: KeyStore;
  readonly accounts: Accounts;
  readonly log: Log;
  /** Added to the environment of `cfruncommand`. */
  readonly commandEnvironment: Readonly<Record<string, string>>;
  persistentClasses(): string[];
  lookUpName(address: string): Promise<HostName | undefined>;
  /** Told of each client that is welcomed. */
  onContact(client: Client, policy: ServerPolicy): void;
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
export class Session {
  #turnEnds = 0;

  constructor(
    readonly channel: AsyncChannel,
    public client: Client,
    public policy: ServerPolicy,
    readonly services: Services,
  ) {}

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
    if (this.channel.queuedBytes >= FLUSH_BYTES) await this.channel.flush();
    if (performance.now() < this.#turnEnds) return;
    await new Promise((resolve) => setImmediate(resolve));
    this.#turnEnds = performance.now() + TURN_MILLISECONDS;
  }
}
