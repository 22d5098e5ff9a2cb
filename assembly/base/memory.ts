/** The host's access to the heap. Nothing in this module is garbage-collected: what is allocated is freed. */

export function allocate(size: usize): usize {
  return heap.alloc(size);
}

export function release(address: usize): void {
  heap.free(address);
}
