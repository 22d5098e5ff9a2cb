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
    memory.copy(this.extend(count), source, count);
  }

  @inline
  pushWord(word: i32): void {
    store<i32>(this.extend(4), word);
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
