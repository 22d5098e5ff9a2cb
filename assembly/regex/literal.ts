/** Searches for fixed bytes, sixteen places at a time. Nothing is read outside the text. */

export function startsWith(text: usize, literal: usize, length: i32): bool {
  let at = 0;
  for (; at + 8 <= length; at += 8) if (load<u64>(text + at) != load<u64>(literal + at)) return false;
  for (; at < length; at++) if (load<u8>(text + at) != load<u8>(literal + at)) return false;
  return true;
}

/** Where the non-empty `literal` first occurs in `text` at or after `from`, or -1. */
export function findLiteral(text: usize, length: i32, from: i32, literal: usize, literalLength: i32): i32 {
  const places = length - literalLength + 1;
  if (places - from < 16) {
    for (let at = from; at < places; at++) {
      if (load<u8>(text + at) == load<u8>(literal) && startsWith(text + at, literal, literalLength)) {
        return at;
      }
    }
    return -1;
  }
  const first = v128.load8_splat(literal);
  const last = v128.load8_splat(literal + literalLength - 1);
  for (let next = from; next < places; next += 16) {
    // The final block overlaps the one before it.
    const block = min(next, places - 16);
    let candidates = i8x16.bitmask(v128.and(
      i8x16.eq(v128.load(text + block), first),
      i8x16.eq(v128.load(text + block + literalLength - 1), last),
    ));
    for (; candidates; candidates &= candidates - 1) {
      const at = block + ctz(candidates);
      if (startsWith(text + at, literal, literalLength)) return at;
    }
  }
  return -1;
}

/** The last offset from `lowest` to `highest` that holds `byte`, or else one below `lowest`. */
export function findByteBackwards(text: usize, lowest: i32, highest: i32, byte: i32): i32 {
  let at = highest;
  for (; at - 15 >= lowest; at -= 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(text + at - 15), i8x16.splat(<i8> byte)));
    if (found) return at + 16 - clz(found);
  }
  while (at >= lowest && <i32> load<u8>(text + at) != byte) at--;
  return at;
}

/** The first address from `from` on that holds `byte`, or else `end`. */
export function findByte(from: usize, end: usize, byte: i32): usize {
  let at = from;
  for (; at + 16 <= end; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(<i8> byte)));
    if (found) return at + ctz(found);
  }
  while (at < end && <i32> load<u8>(at) != byte) at++;
  return at;
}
