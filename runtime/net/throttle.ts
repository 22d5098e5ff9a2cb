/** `bwlimit`: one budget for all that a process sends. */
export class Throttle {
  #freeAt = 0;

  /** Zero means no limit. */
  constructor(public bytesPerSecond = 0, private readonly now: () => number = () => performance.now()) {}

  /** Books `bytes`, and returns the milliseconds to wait before sending them. */
  book(bytes: number): number {
    if (!(this.bytesPerSecond > 0)) return 0;
    const now = this.now();
    const start = Math.max(this.#freeAt, now);
    this.#freeAt = start + bytes * 1000 / this.bytesPerSecond;
    return start - now;
  }
}
