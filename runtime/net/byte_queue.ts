import { writeBytes } from "../base/bytes.ts";

const EMPTY = new Uint8Array(0);
const SMALLEST_CAPACITY = 1024;
/** Room for what one flush of a transfer sends. */
const LOAN_BYTES = 64 * 1024;
const MOST_SPARES = 16;

/** Lent to the queues that need much room, so that a thousand connections do not each keep their own. */
const spares: Uint8Array<ArrayBuffer>[] = [];

function storageFor(count: number): Uint8Array<ArrayBuffer> {
  if (count <= SMALLEST_CAPACITY) return new Uint8Array(SMALLEST_CAPACITY);
  return count <= LOAN_BYTES ? spares.pop() ?? new Uint8Array(LOAN_BYTES) : new Uint8Array(2 * count);
}

/** Bytes in arrival order. A view that it returns holds until more are added, or it is trimmed. */
export class ByteQueue {
  #bytes = EMPTY;
  #start = 0;
  #end = 0;

  get length(): number {
    return this.#end - this.#start;
  }

  at(index: number): number {
    return this.#bytes[this.#start + index];
  }

  peek(count = this.length): Uint8Array<ArrayBuffer> {
    return this.#bytes.subarray(this.#start, Math.min(this.#start + count, this.#end));
  }

  skip(count: number): void {
    this.#start += count;
  }

  take(count = this.length): Uint8Array<ArrayBuffer> {
    const taken = this.peek(count);
    this.#start += taken.length;
    return taken;
  }

  push(bytes: Uint8Array): void {
    this.#makeRoom(bytes.length);
    this.#bytes.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  pushText(text: string): void {
    this.#makeRoom(text.length);
    writeBytes(text, this.#bytes, this.#end);
    this.#end += text.length;
  }

  /** Adds `count` bytes for the caller to fill in. */
  extend(count: number): Uint8Array<ArrayBuffer> {
    this.#makeRoom(count);
    return this.#bytes.subarray(this.#end, this.#end += count);
  }

  /** Gives up its room if that is large and unused. */
  trim(): void {
    if (this.length > 0 || this.#bytes.length <= SMALLEST_CAPACITY) return;
    if (this.#bytes.length === LOAN_BYTES && spares.length < MOST_SPARES) spares.push(this.#bytes);
    this.#bytes = EMPTY;
    this.#start = this.#end = 0;
  }

  #makeRoom(count: number): void {
    if (this.#end + count <= this.#bytes.length) return;
    const { length } = this;
    if (length + count <= this.#bytes.length) {
      this.#bytes.copyWithin(0, this.#start, this.#end);
    } else {
      const larger = storageFor(length + count);
      larger.set(this.peek());
      this.#bytes = larger;
    }
    this.#start = 0;
    this.#end = length;
  }
}
