import { Buffer } from "./buffer";

const FIRST_SLOT_COUNT = 64;

function hashOf(text: usize, length: i32): i32 {
  let hash: u32 = 0x811c9dc5;
  for (let i = 0; i < length; i++) hash = (hash ^ load<u8>(text + i)) * 0x01000193;
  return <i32> (hash ^ (hash >> 15));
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

  text(id: i32): usize {
    return this.bytes.start + this.bounds.word(id);
  }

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
    let slot = hashOf(text, length) & mask;
    for (let id = this.slots.word(slot) - 1; id >= 0; id = this.slots.word(slot) - 1) {
      if (this.length(id) == length && memory.compare(this.text(id), text, length) == 0) break;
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
