/** One bit for each MemoSplit and offset: set once everything that follows from there has failed. */

const MAX_SIZE = 64 << 20;

let bits: usize = 0;
let rowSize = 0;
/** A very long text leaves room for only the first rows. */
let rowCount = 0;

export function openMemo(rows: i32, textLength: i32): void {
  rowSize = (textLength >> 3) + 1;
  rowCount = min(rows, MAX_SIZE / rowSize);
  bits = heap.alloc(rowCount * rowSize);
  memory.fill(bits, 0, rowCount * rowSize);
}

export function closeMemo(): void {
  heap.free(bits);
  bits = 0;
}

export function hasFailed(row: i32, offset: i32): bool {
  return row < rowCount && (<i32> load<u8>(bits + row * rowSize + (offset >> 3)) >> (offset & 7) & 1) != 0;
}

export function noteFailure(row: i32, offset: i32): void {
  if (row >= rowCount) return;
  const address = bits + row * rowSize + (offset >> 3);
  store<u8>(address, <i32> load<u8>(address) | 1 << (offset & 7));
}
