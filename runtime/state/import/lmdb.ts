/**
 * The records of an LMDB file from a 64-bit, little-endian host. LMDB's own library would write to the lock
 * file beside it, and crashes on damage.
 */
import { fromBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import { addIfNew } from "../../base/sets.ts";

const MAGIC = 0xbeefc0de;
const VERSION = 1;
/** Offsets in each of the first two pages, which take turns to describe the newest tree. */
const META = { magic: 16, version: 20, pageBytes: 40, entries: 120, root: 128, transaction: 144 } as const;
const PAGE = { number: 0, flags: 10, slotsEnd: 12, slots: 16 } as const;
const NODE = { size: 0, flags: 4, keyBytes: 6, key: 8 } as const;
const BRANCH = 1, LEAF = 2, OVERFLOW = 4;
const VALUE_IS_ELSEWHERE = 1;
const DEEPEST_TREE = 32;

export type LmdbRecord = readonly [key: string, value: Uint8Array];

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function uint64At(view: DataView, at: number): number {
  return Number(view.getBigUint64(at, true));
}

class Tree {
  readonly #view: DataView;
  readonly #pageBytes: number;
  readonly #visited = new Set<number>();

  constructor(private readonly bytes: Uint8Array) {
    const view = this.#view = viewOf(bytes);
    if (view.getUint32(META.magic, true) !== MAGIC || view.getUint32(META.version, true) !== VERSION) {
      throw new Failure("it is not an LMDB file of a 64-bit host");
    }
    this.#pageBytes = view.getUint32(META.pageBytes, true);
  }

  *records(): Generator<LmdbRecord> {
    const age = (meta: number) => uint64At(this.#view, meta + META.transaction);
    const meta = age(this.#pageBytes) > age(0) ? this.#pageBytes : 0;
    if (uint64At(this.#view, meta + META.entries) === 0) return;
    yield* this.#recordsUnder(uint64At(this.#view, meta + META.root), 0);
  }

  /** Where the page begins, and which of the wanted kinds it is. */
  #page(number: number, kinds: number): { start: number; kind: number } {
    const start = number * this.#pageBytes, kind = this.#view.getUint16(start + PAGE.flags, true) & kinds;
    if (
      kind === 0 || uint64At(this.#view, start + PAGE.number) !== number || !addIfNew(this.#visited, number)
    ) {
      throw new Failure(`its page ${number} is damaged`);
    }
    return { start, kind };
  }

  *#recordsUnder(number: number, depth: number): Generator<LmdbRecord> {
    if (depth > DEEPEST_TREE) throw new Failure(`its page ${number} is damaged`);
    const view = this.#view, { start, kind } = this.#page(number, BRANCH | LEAF);
    const slotsEnd = start + view.getUint16(start + PAGE.slotsEnd, true);
    for (let slot = start + PAGE.slots; slot < slotsEnd; slot += 2) {
      const node = start + view.getUint16(slot, true);
      // A branch has its child's number where a leaf has its value's size.
      if (kind === BRANCH) yield* this.#recordsUnder(view.getUint32(node + NODE.size, true), depth + 1);
      else yield this.#record(node);
    }
  }

  #record(node: number): LmdbRecord {
    const view = this.#view, keyEnd = node + NODE.key + view.getUint16(node + NODE.keyBytes, true);
    const isElsewhere = view.getUint16(node + NODE.flags, true) & VALUE_IS_ELSEWHERE;
    const start = isElsewhere ? this.#page(uint64At(view, keyEnd), OVERFLOW).start + PAGE.slots : keyEnd;
    const end = start + view.getUint32(node + NODE.size, true);
    if (end > this.bytes.length) throw new RangeError();
    return [fromBytes(this.bytes.subarray(node + NODE.key, keyEnd)), this.bytes.subarray(start, end)];
  }
}

/** In the order of their keys. Throws `Failure` where it meets damage. */
export function* lmdbRecords(bytes: Uint8Array): Generator<LmdbRecord> {
  try {
    if (bytes.length > 0) yield* new Tree(bytes).records();
  } catch (error) {
    throw error instanceof RangeError ? new Failure("it is cut short or damaged") : error;
  }
}
