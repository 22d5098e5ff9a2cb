import { messageOf } from "../base/errors.ts";
import type { ByteQueue } from "./byte_queue.ts";
import { Channel } from "./channel.ts";
import { ConnectionFailure, ConnectionTimeout } from "./errors.ts";
import type { PublicKey } from "./keys.ts";
import type { Throttle } from "./throttle.ts";
import type { TlsSession } from "./tls.ts";

const READ_BYTES = 8 * 1024;

/** Deno's socket errors, without their "(os error 104)". */
export function socketFailure(error: unknown): ConnectionFailure {
  return new ConnectionFailure(messageOf(error).replace(/ \(os error \d+\)/, ""));
}

/** A TLS connection on one of Deno's sockets, for programs that hold many at once. */
export class AsyncChannel extends Channel {
  readonly #buffer = new Uint8Array(READ_BYTES);
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** When the present wait for the peer began; undefined while there is none. */
  #waitingSince: number | undefined;
  #aborted: ConnectionFailure | undefined;
  /** Whether any byte has come from the peer. */
  hasHeard = false;

  constructor(
    private readonly socket: Deno.TcpConn,
    session: TlsSession,
    private readonly throttle?: Throttle,
  ) {
    super(session);
    socket.setNoDelay(true);
  }

  /** Gives up on a peer that keeps any one read or write waiting this long. */
  limitSilence(seconds: number): void {
    // One timer that looks back costs far less than a timer for each read.
    const check = () => {
      const left = seconds * 1000 - (performance.now() - (this.#waitingSince ?? performance.now()));
      if (left <= 0) this.abort(new ConnectionTimeout(`no answer within ${seconds} s`));
      else this.#setTimer(check, left);
    };
    check();
  }

  /** Gives up this long from now, however busy the peer is, unless another limit replaces this one. */
  limitDuration(seconds: number): void {
    this.#setTimer(
      () => this.abort(new ConnectionTimeout(`no greeting within ${seconds} s`)),
      seconds * 1000,
    );
  }

  /** False when the peer hangs up without a word. */
  waitForPeer(): Promise<boolean> {
    return this.#readSocket();
  }

  /** Returns the key that the peer has proved to hold. */
  async shakeHands(): Promise<PublicKey> {
    while (true) {
      const key = this.session.advanceHandshake();
      await this.flush();
      if (key) return key;
      if (!await this.#readSocket()) throw new ConnectionFailure("the peer hung up during the TLS handshake");
    }
  }

  async flush(): Promise<void> {
    let output = this.takeOutput();
    const delay = output.length > 0 ? this.throttle?.book(output.length) : 0;
    if (delay) await new Promise((resolve) => setTimeout(resolve, delay));
    while (output.length > 0) output = output.subarray(await this.#awaitPeer(this.socket.write(output)));
    this.trimQueues();
  }

  /** Reads until `take` finds a whole item in what has arrived. Undefined when the peer hangs up first. */
  async read<Item>(take: (received: ByteQueue) => Item | undefined): Promise<Item | undefined> {
    let item = take(this.received);
    while (item === undefined) {
      const open = this.session.decryptInto(this.received);
      item = take(this.received);
      if (item !== undefined || !open) break;
      if (this.queuedBytes > 0) await this.flush();
      if (!await this.#readSocket()) break;
    }
    return item;
  }

  /** Makes the present or next read or write throw `reason`. The owner still calls `close`. */
  abort(reason: ConnectionFailure): void {
    if (this.#aborted) return;
    this.#aborted = reason;
    clearTimeout(this.#timer);
    this.socket.close();
  }

  /** Sends what is queued, a TLS alert included, if the peer will take it soon. */
  async close(): Promise<void> {
    try {
      if (this.#aborted) return;
      this.limitSilence(5);
      await this.flush();
      this.session.sayGoodbye();
      await this.flush();
    } catch (error) {
      if (!(error instanceof ConnectionFailure)) throw error;
    } finally {
      this.abort(new ConnectionFailure("the connection is closed"));
      this.session.dispose();
    }
  }

  #setTimer(callback: () => void, milliseconds: number): void {
    clearTimeout(this.#timer);
    if (!this.#aborted) this.#timer = setTimeout(callback, Math.min(milliseconds, 2 ** 31 - 1));
  }

  async #readSocket(): Promise<boolean> {
    this.trimQueues();

    const count = await this.#awaitPeer(this.socket.read(this.#buffer));

    if (count === null) return false;
    this.hasHeard = true;
    this.session.feed(this.#buffer.subarray(0, count));
    return true;
  }

  async #awaitPeer<Result>(operation: Promise<Result>): Promise<Result> {
    this.#waitingSince = performance.now();
    try {
      return await operation;
    } catch (error) {
      throw this.#aborted ?? socketFailure(error);
    } finally {
      this.#waitingSince = undefined;
    }
  }
}
