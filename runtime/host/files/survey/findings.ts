/** The paths of the subtrees in which a second thread has found nothing. It appends, and the first thread reads. */
import { fromBytes, toBytes } from "../../../base/bytes.ts";

const ROOM = 1 << 20;
const LENGTH = 0, IS_OVER = 1;

export class Findings {
  private readonly header: Int32Array;
  private readonly text: Uint8Array;
  private taken = 0;

  constructor(readonly memory = new SharedArrayBuffer(ROOM)) {
    this.header = new Int32Array(memory, 0, 2);
    this.text = new Uint8Array(memory, this.header.byteLength);
  }

  get isOver(): boolean {
    return Atomics.load(this.header, IS_OVER) !== 0;
  }

  end(): void {
    Atomics.store(this.header, IS_OVER, 1);
  }

  /** Without room it is dropped, and the first thread looks for itself. */
  add(path: string): void {
    const at = Atomics.load(this.header, LENGTH), end = at + path.length + 1;
    if (end > this.text.length) return;
    this.text.set(toBytes(path), at);
    Atomics.store(this.header, LENGTH, end);
  }

  /** Those that have come since the last call. */
  take(): string[] {
    const start = this.taken, end = this.taken = Atomics.load(this.header, LENGTH);
    return start === end ? [] : fromBytes(this.text.slice(start, end - 1)).split("\0");
  }
}
