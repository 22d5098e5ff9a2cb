/** A growable run of bytes on the heap. Growth may move it, so keep offsets rather than addresses. */
@unmanaged
export class Buffer {
  start: usize = 0;
  size: i32 = 0;
  capacity: i32 = 0;

  /** Adds `count` uninitialised bytes and returns their address. */
  @inline
  extend(count: i32): usize {
    const oldSize = this.size;
    if (oldSize + count > this.capacity) this.reserve(oldSize + count);
    this.size = oldSize + count;
    return this.start + <usize> oldSize;
  }

  reserve(capacity: i32): void {
    if (capacity <= this.capacity) return;
    this.capacity = max(max(capacity, this.capacity << 1), 64);
    this.start = this.start ? heap.realloc(this.start, this.capacity) : heap.alloc(this.capacity);
  }

  pushByte(byte: i32): void {
    store<u8>(this.extend(1), byte);
  }

  pushBytes(source: usize, count: i32): void {
    const target = this.extend(count);
    // `memory.copy` is a call out of the module, which costs more than copying a line.
    if (count > 256) return memory.copy(target, source, count);
    if (count < 16) {
      for (let at = 0; at < count; at++) store<u8>(target + at, load<u8>(source + at));
      return;
    }
    for (let at = 0; at < count - 16; at += 16) v128.store(target + at, v128.load(source + at));
    v128.store(target + count - 16, v128.load(source + count - 16));
  }

  @inline
  pushWord(word: i32): void {
    store<i32>(this.extend(4), word);
  }

  @inline
  popWord(): i32 {
    this.size -= 4;
    return load<i32>(this.start + <usize> this.size);
  }

  @inline
  get wordCount(): i32 {
    return this.size >> 2;
  }

  @inline
  word(index: i32): i32 {
    return load<i32>(this.start + (<usize> index << 2));
  }

  @inline
  setWord(index: i32, word: i32): void {
    store<i32>(this.start + (<usize> index << 2), word);
  }

  /** Replaces the contents with `count` zero bytes. */
  zero(count: i32): void {
    this.size = 0;
    memory.fill(this.extend(count), 0, count);
  }

  dispose(): void {
    heap.free(this.start);
    heap.free(changetype<usize>(this));
  }
}
