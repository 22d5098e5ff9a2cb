/** Carries one JSON message at a time from a worker to a thread that blocks instead of running its event loop. */

const EMPTY = 0;
const HEADER_BYTES = 4;
const CAPACITY = 1 << 18;

export class Mailbox<Message> {
  readonly #length: Int32Array<SharedArrayBuffer>;
  readonly #body: Uint8Array<SharedArrayBuffer>;

  constructor(readonly memory = new SharedArrayBuffer(HEADER_BYTES + CAPACITY)) {
    this.#length = new Int32Array(memory, 0, 1);
    this.#body = new Uint8Array(memory, HEADER_BYTES);
  }

  /** Waits until the last message has been taken. */
  async put(message: Message): Promise<void> {
    for (let length; (length = Atomics.load(this.#length, 0)) !== EMPTY;) {
      await Atomics.waitAsync(this.#length, 0, length, 100).value;
    }
    const bytes = new TextEncoder().encode(JSON.stringify(message));
    this.#body.set(bytes);
    Atomics.store(this.#length, 0, bytes.length);
    Atomics.notify(this.#length, 0);
  }

  take(milliseconds: number): Message | undefined {
    Atomics.wait(this.#length, 0, EMPTY, milliseconds);
    const length = Atomics.load(this.#length, 0);
    if (length === EMPTY) return undefined;
    const text = new TextDecoder().decode(this.#body.slice(0, length));
    Atomics.store(this.#length, 0, EMPTY);
    Atomics.notify(this.#length, 0);
    return JSON.parse(text);
  }
}
