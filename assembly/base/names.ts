import { Buffer } from "./buffer";

const FIRST_SLOT_COUNT = 64;

const MIXER: u64 = 0x9e3779b97f4a7c15;

/** The last eight bytes of a text, or all of a shorter one, read without a loop. */
function tailOf(text: usize, length: i32): u64 {
  if (length >= 8) return load<u64>(text + length - 8);
  if (length >= 4) return <u64> load<u32>(text) << 32 | load<u32>(text + length - 4);
  if (length == 0) return 0;
  return <u64> load<u8>(text) << 16 | <u64> load<u8>(text + (length >> 1)) << 8 | load<u8>(text + length - 1);
}

function hashOf(text: usize, length: i32, tail: u64): i32 {
  let hash = <u64> length;
  for (let at = 0; at + 8 < length; at += 8) hash = rotl((hash ^ load<u64>(text + at)) * MIXER, 29);
  hash = (hash ^ tail) * MIXER;
  return <i32> ((hash ^ hash >> 32) * MIXER >> 32);
}

function isSame(known: usize, text: usize, length: i32, tail: u64): bool {
  for (let at = 0; at + 8 < length; at += 8) if (load<u64>(known + at) != load<u64>(text + at)) return false;
  return tailOf(known, length) == tail;
}

/** Gives each distinct name a number, counting from 0. */
@unmanaged
export class Names {
  private bytes: Buffer = new Buffer();
  /** Name `id` lies between bounds `id` and `id + 1` of `bytes`. */
  private bounds: Buffer = new Buffer();
  /** An open-addressed table of id + 1, at most half full. */
  private slots: Buffer = new Buffer();

  constructor() {
    this.bounds.pushWord(0);
    this.slots.zero(FIRST_SLOT_COUNT << 2);
  }

  get count(): i32 {
    return this.bounds.wordCount - 1;
  }

  @inline
  text(id: i32): usize {
    return this.bytes.start + this.bounds.word(id);
  }

  @inline
  length(id: i32): i32 {
    return this.bounds.word(id + 1) - this.bounds.word(id);
  }

  intern(text: usize, length: i32): i32 {
    const slot = this.slotOf(text, length);
    const known = this.slots.word(slot);
    if (known) return known - 1;
    this.bytes.pushBytes(text, length);
    this.bounds.pushWord(this.bytes.size);
    this.slots.setWord(slot, this.count);
    if (this.count << 1 > this.slots.wordCount) this.spread();
    return this.count - 1;
  }

  dispose(): void {
    this.bytes.dispose();
    this.bounds.dispose();
    this.slots.dispose();
    heap.free(changetype<usize>(this));
  }

  private slotOf(text: usize, length: i32): i32 {
    const mask = this.slots.wordCount - 1;
    const tail = tailOf(text, length);
    let slot = hashOf(text, length, tail) & mask;
    for (let id = this.slots.word(slot) - 1; id >= 0; id = this.slots.word(slot) - 1) {
      if (this.length(id) == length && isSame(this.text(id), text, length, tail)) break;
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private spread(): void {
    this.slots.zero(this.slots.size << 2);
    for (let id = 0; id < this.count; id++) {
      this.slots.setWord(this.slotOf(this.text(id), this.length(id)), id + 1);
    }
  }
}

export function nameCount(names: Names): i32 {
  return names.count;
}

export function nameText(names: Names, id: i32): usize {
  return names.text(id);
}

export function nameLength(names: Names, id: i32): i32 {
  return names.length(id);
}
