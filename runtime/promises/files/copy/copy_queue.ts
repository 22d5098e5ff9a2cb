/** The stale files of a tree wait here, across directories, so that the door can flush many at once. */
import type { Changes, FileChange } from "../../../evaluator/change.ts";
import { isPromiseFailure } from "../../../evaluator/failures.ts";
import { ConnectionTimeout } from "../../../net/errors.ts";
import type { Copying, RegularPair } from "./copying.ts";
import { copyChange, updateCopy } from "./regular_file.ts";

/** Each waiting file and each of their directories takes a descriptor. */
const MOST_DESCRIPTORS = 3000;
/** Of the process's limit; the walk needs the rest. */
const SHARE_OF_DESCRIPTORS = 0.5;
/** The old and the new content of all waiting files are on the disk together, and a server's is in memory. */
const MOST_BYTES = 16 << 20;

export class CopyQueue implements Disposable {
  #waiting: RegularPair[] = [];
  #directories = new DisposableStack();
  #descriptors = 0;
  #bytes = 0;
  readonly #mostDescriptors: number;

  constructor(private readonly copying: Copying) {
    const limit = copying.job.context.host.openFileLimit();
    this.#mostDescriptors = Math.min(MOST_DESCRIPTORS, limit * SHARE_OF_DESCRIPTORS);
  }

  /** A file with several names may become a link to an earlier one, which must be in place by then. */
  admits({ from, present }: RegularPair): boolean {
    const { links, size } = from.status();
    return links <= 1 && size <= MOST_BYTES && (!present || present.status.kind === "file");
  }

  /** True when it is time to `drain`. */
  add(pair: RegularPair): boolean {
    this.#waiting.push(pair);
    this.#bytes += pair.from.status().size;
    return ++this.#descriptors >= this.#mostDescriptors || this.#bytes >= MOST_BYTES;
  }

  /** Takes over `count` directories that the walk is done with, since waiting files may be in them. */
  *keepOpen(directories: DisposableStack, count: number): Changes {
    if (this.#waiting.length === 0) return;
    this.#directories.use(directories.move());
    if ((this.#descriptors += count) >= this.#mostDescriptors) yield* this.drain();
  }

  *drain(): Changes {
    const pairs = this.#waiting;
    if (pairs.length === 0) return;
    using _directories = this.#directories.move();
    this.#waiting = [];
    this.#directories = new DisposableStack();
    this.#descriptors = this.#bytes = 0;
    this.copying.source.expect?.(pairs);
    const changes = pairs.map((pair) => this.#changeAhead(pair));
    yield {
      ahead: changes.filter((change) => change !== undefined),
      changes: this.#copyEach(pairs, changes),
    };
    this.copying.source.requireAnswering?.();
  }

  [Symbol.dispose](): void {
    this.#directories.dispose();
  }

  #changeAhead(pair: RegularPair): FileChange | undefined {
    try {
      return copyChange(this.copying, pair);
    } catch (error) {
      // It is met again, and reported, when the file's turn comes.
      if (isPromiseFailure(error)) return undefined;
      throw error;
    }
  }

  *#copyEach(pairs: readonly RegularPair[], changes: readonly (FileChange | undefined)[]): Changes {
    try {
      for (let i = 0; i < pairs.length; i++) yield* updateCopy(this.copying, pairs[i], changes[i]);
    } catch (error) {
      // From here it would end the promise. `drain` throws it again, so that the next server gets its turn.
      if (!(error instanceof ConnectionTimeout)) throw error;
    }
  }
}
