import { writeBytes } from "../base/bytes.ts";

const EMPTY = new Uint8Array(0);
const SMALLEST_CAPACITY = 1024;

/** Bytes in arrival order. A view that it returns holds until more are added. */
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

  #makeRoom(count: number): void {
    if (this.#end + count <= this.#bytes.length) return;
    const { length } = this;
    if (length + count <= this.#bytes.length) {
      this.#bytes.copyWithin(0, this.#start, this.#end);
    } else {
      const larger = new Uint8Array(Math.max(SMALLEST_CAPACITY, length * 2 + count));
      larger.set(this.peek());
      this.#bytes = larger;
    }
    this.#start = 0;
    this.#end = length;
  }
}
