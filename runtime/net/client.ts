/** A synchronous client of one cf-serverd. */
import type { BlockingChannel } from "./blocking_channel.ts";
import { deltaExchange, wholeFileExchange } from "./delta/exchanges.ts";
import { queueToEnd } from "./delta/messages.ts";
import { BrokenTransfer, ConnectionFailure, ConnectionTimeout, Refusal } from "./errors.ts";
import { compareExchange, type Exchange, getExchange, listExchange, statExchange } from "./exchanges.ts";
import { LARGEST_PAYLOAD } from "./frames.ts";
import type { RemoteStatus } from "./replies.ts";
import { formatRequest } from "./requests.ts";

/**
 * How many bytes of requests go out before any reply is read. Two such batches are under way at most, which
 * fits the sockets' buffers, so that client and server can never both be stuck writing.
 */
const BATCH_BYTES = 16 * 1024;

/** The server starts on these while the next are prepared. */
const REQUESTS_PER_WRITE = 16;

export interface RemoteFile {
  readonly path: string;
  /** From an earlier stat. */
  readonly size: number;
}

/** What copying needs of a server. */
export type FileServer = Pick<
  ServerClient,
  "statAll" | "listAll" | "differsAll" | "readAll" | "download" | "sendsDeltas" | "downloadDelta"
>;

type Plan<Item, Result> = (item: Item, channel: BlockingChannel) => Exchange<Result>;

function unwrap<Result>([result]: (Result | Refusal)[]): Result {
  if (result instanceof Refusal) throw result;
  return result;
}

function unsendable({ path }: Exchange<unknown>, payloads: readonly string[]): string | undefined {
  if (/^ |^$|[\n\0]/.test(path)) return "the protocol cannot carry this name";
  return payloads.some((payload) => payload.length > LARGEST_PAYLOAD) ? "the name is too long" : undefined;
}

/**
 * Single calls throw `Refusal`; the `…All` calls pipeline their requests and return one in each place that failed.
 * All throw `ConnectionFailure` when the connection breaks. The next call then connects anew.
 */
export class ServerClient {
  #channel: BlockingChannel | undefined;

  /** `name` is the server in messages, and `dial` returns a channel on which it has welcomed this host. */
  constructor(readonly name: string, private readonly dial: () => BlockingChannel) {}

  get isConnected(): boolean {
    return this.#channel !== undefined;
  }

  /** Connects unless a connection is still open. */
  connect(): BlockingChannel {
    // Nothing is due between calls, so anything readable means that the server has hung up.
    if (this.#channel?.socket.isReadable() || this.#channel?.received.length) this.close();
    return this.#channel ??= this.#namingServer(`Cannot connect to ${this.name}`, this.dial);
  }

  close(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  stat(path: string): RemoteStatus {
    return unwrap(this.statAll([path]));
  }

  statAll(paths: readonly string[]): (RemoteStatus | Refusal)[] {
    return this.#run(paths, statExchange);
  }

  /** The whole listing or none. Names hold no slash, and `.` and `..` are left out. */
  list(path: string): string[] {
    return unwrap(this.listAll([path]));
  }

  listAll(paths: readonly string[]): (string[] | Refusal)[] {
    return this.#run(paths, listExchange);
  }

  /** Whether the server's file has another MD5 than these 16 bytes. */
  differs(path: string, md5: Uint8Array): boolean {
    return unwrap(this.differsAll([{ path, md5 }]));
  }

  /** Reads each `md5` once, as its turn comes, so a getter's hashing overlaps with the server's. */
  differsAll(files: readonly { readonly path: string; readonly md5: Uint8Array }[]): (boolean | Refusal)[] {
    return this.#run(files, ({ path, md5 }) => compareExchange(path, md5));
  }

  /** Hands the content to `sink` in pieces that hold until it returns. If this throws, discard them all. */
  download({ path, size }: RemoteFile, sink: (bytes: Uint8Array) => void): void {
    unwrap(
      this.#run(
        [path],
        (_, { carriesDeltas }) => (carriesDeltas ? wholeFileExchange : getExchange)(path, size, sink),
      ),
    );
  }

  sendsDeltas(): boolean {
    return (this.#channel ?? this.connect()).carriesDeltas;
  }

  /** Hands `sink` the delta from the file that has this signature to the server's. */
  downloadDelta(path: string, signature: Uint8Array, sink: (bytes: Uint8Array) => void): void {
    unwrap(this.#run([path], (_, { carriesDeltas }) => {
      if (!carriesDeltas) throw new ConnectionFailure("it has gone back to a protocol without deltas");
      return deltaExchange(path, signature, sink);
    }));
  }

  /** Whole files in memory: for batches of small ones. */
  readAll(files: readonly RemoteFile[]): (Uint8Array | Refusal)[] {
    return this.#run(files, ({ path, size }, { carriesDeltas }) => {
      const content = new Uint8Array(size);
      let filled = 0;
      const exchange = carriesDeltas
        ? wholeFileExchange(path, size, () => {}, content)
        : getExchange(path, size, (bytes) => {
          content.set(bytes, filled);
          filled += bytes.length;
        });
      return { ...exchange, read: (channel) => (exchange.read(channel), content) };
    }, { mayReset: true });
  }

  /**
   * With `mayReset`, a broken pipeline is taken up again one item at a time: under protocol 4 CFEngine hangs up
   * on a refused GET with requests unread, and the reset can swallow replies that it had sent.
   */
  #run<Item, Result>(
    items: readonly Item[],
    plan: Plan<Item, Result>,
    { mayReset = false } = {},
  ): (Result | Refusal)[] {
    const results: (Result | Refusal)[] = [];
    let isPipelined = true;
    while (results.length < items.length) {
      const channel = this.connect();
      const due = isPipelined ? items : items.slice(0, results.length + 1);
      let inStep = false;
      try {
        inStep = this.#namingServer(
          `Lost the connection to ${this.name}`,
          () => this.#pipeline(channel, due, plan, results),
        );
      } catch (error) {
        const wasReset = error instanceof ConnectionFailure && !(error instanceof ConnectionTimeout);
        if (!(wasReset && mayReset && channel.carriesDeltas && due.length > results.length + 1)) throw error;
        isPipelined = false;
      } finally {
        if (!inStep) this.close();
      }
    }
    return results;
  }

  /** Adds to `results` until all are there, or, returning false, until a transfer breaks the stream. */
  #pipeline<Item, Result>(
    channel: BlockingChannel,
    items: readonly Item[],
    plan: Plan<Item, Result>,
    results: (Result | Refusal)[],
  ): boolean {
    let next = results.length;
    const sendBatch = () => {
      const batch: Exchange<Result>[] = [];
      for (
        const limit = channel.totalBytes + BATCH_BYTES;
        next < items.length && channel.totalBytes < limit;
      ) {
        batch.push(this.#queue(channel, plan(items[next++], channel)));
        if (batch.length % REQUESTS_PER_WRITE === 0) channel.flush();
      }
      channel.flush();
      return batch;
    };
    for (let batch = sendBatch(); batch.length > 0;) {
      const following = sendBatch();
      for (const exchange of batch) {
        try {
          results.push(exchange.read(channel));
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          results.push(new Refusal(`Cannot get '${exchange.path}' from ${this.name}: ${error.message}`));
          if (error instanceof BrokenTransfer) return false;
        }
      }
      batch = following;
    }
    return true;
  }

  #queue<Result>(channel: BlockingChannel, exchange: Exchange<Result>): Exchange<Result> {
    const payloads = exchange.requests.map(formatRequest);
    const problem = unsendable(exchange, payloads);
    if (problem === undefined) {
      for (const payload of payloads) channel.queueFrame(payload);
      if (exchange.signature) queueToEnd(channel, exchange.signature);
      return exchange;
    }
    return {
      ...exchange,
      read() {
        throw new Refusal(problem);
      },
    };
  }

  #namingServer<Result>(context: string, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if (error instanceof ConnectionFailure) error.message = `${context}: ${error.message}`;
      throw error;
    }
  }
}
