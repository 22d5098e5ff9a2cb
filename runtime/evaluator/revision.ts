/** Counts changes to all that a promise can depend on. While it stands still, a further pass finds nothing new. */
export class Revision {
  count = 0;
  private assignments = 0;
  /** The names that the turn under `settles` has read, for as long as it can be trusted. */
  private reads: Set<string> | undefined;

  noteRead(name: string): void {
    this.reads?.add(name);
  }

  /** A variable has a new value. */
  noteAssigned(name: string): void {
    this.count++;
    this.assignments++;
    if (this.reads?.has(name)) this.distrust();
  }

  /** Something was missing, failed, or was read other than by its name. */
  distrust(): void {
    this.reads = undefined;
  }

  /**
   * Takes a turn of `vars` promises. True if it did nothing but assign, each variable before any use of it: then a
   * second turn would read the same values, and so change nothing.
   */
  settles(turn: () => void): boolean {
    const otherChanges = this.count - this.assignments;
    this.reads = new Set();
    try {
      turn();
      return this.reads !== undefined && this.count - this.assignments === otherChanges;
    } finally {
      this.distrust();
    }
  }
}
