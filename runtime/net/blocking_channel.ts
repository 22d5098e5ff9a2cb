import { sleep } from "../host/processes/signals.ts";
import type { BlockingSocket } from "./blocking_socket.ts";
import type { ByteQueue } from "./byte_queue.ts";
import { Channel } from "./channel.ts";
import { ConnectionFailure } from "./errors.ts";
import type { PublicKey } from "./keys.ts";
import type { Throttle } from "./throttle.ts";
import type { TlsSession } from "./tls.ts";

const READ_BYTES = 128 * 1024;
const HUNG_UP = "the server closed the connection";

/** A client's TLS connection, for synchronous callers. */
export class BlockingChannel extends Channel {
  readonly #buffer = new Uint8Array(READ_BYTES);

  constructor(readonly socket: BlockingSocket, session: TlsSession, private readonly throttle?: Throttle) {
    super(session);
  }

  /** Returns the key that the server has proved to hold. */
  shakeHands(): PublicKey {
    while (true) {
      const key = this.session.advanceHandshake();
      this.flush();
      if (key) return key;
      if (!this.#readSocket()) {
        throw new ConnectionFailure(`${HUNG_UP} at once; see its allowconnects and maxconnections`);
      }
    }
  }

  flush(): void {
    const output = this.takeOutput();
    if (output.length === 0) return;
    const delay = this.throttle?.book(output.length);
    if (delay) sleep(delay);
    this.socket.write(output);
  }

  /** Reads until `take` finds a whole item in what has arrived. Undefined when the server hangs up first. */
  tryRead<Item>(take: (received: ByteQueue) => Item | undefined): Item | undefined {
    let item = take(this.received);
    while (item === undefined) {
      const open = this.session.decryptInto(this.received);
      item = take(this.received);
      if (item !== undefined || !open) break;
      this.flush();
      if (!this.#readSocket()) break;
    }
    return item;
  }

  read<Item>(take: (received: ByteQueue) => Item | undefined): Item {
    const item = this.tryRead(take);
    if (item === undefined) throw new ConnectionFailure(HUNG_UP);
    return item;
  }

  /** Waits until `received` holds at least `count` bytes. */
  fill(count: number): void {
    this.read((received) => received.length >= count || undefined);
  }

  close(): void {
    try {
      this.session.sayGoodbye();
      this.socket.timeoutSeconds = 0;
      this.socket.write(this.takeOutput());
    } catch (error) {
      if (!(error instanceof ConnectionFailure)) throw error;
    } finally {
      this.session.dispose();
      this.socket.close();
    }
  }

  #readSocket(): boolean {
    const count = this.socket.read(this.#buffer);
    if (count > 0) this.session.feed(this.#buffer.subarray(0, count));
    return count > 0;
  }
}
