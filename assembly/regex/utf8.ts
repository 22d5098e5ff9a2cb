/** Reading UTF-8. Nothing is read outside the text, even if it is malformed. */

export function isContinuation(byte: i32): bool {
  return (byte & 0xc0) == 0x80;
}

/** The bytes that the last call of `decode` took. */
export let width = 0;

/** The character at an offset within the text. Unless `isUtf`, that is one byte. */
export function decode(text: usize, length: i32, at: i32, isUtf: bool): i32 {
  let code = <i32> load<u8>(text + at);
  width = 1;
  if (!isUtf || code < 0xc0) return code;
  const size = clz(~(code << 24));
  code &= 0x7f >> size;
  for (; width < size && at + width < length; width++) code = code << 6 | load<u8>(text + at + width) & 0x3f;
  return code;
}

/** Where the character that ends at `at`, which is above 0, begins. */
export function startBefore(text: usize, at: i32, isUtf: bool): i32 {
  let start = at - 1;
  while (isUtf && start > 0 && isContinuation(load<u8>(text + start))) start--;
  return start;
}

export function isScalarValue(code: i32): bool {
  return <u32> code <= 0x10ffff && (code & ~0x7ff) != 0xd800;
}

export function isUtf8(text: usize, length: i32): bool {
  for (let at = 0; at < length; at += width) {
    const code = decode(text, length, at, true);
    const lead = <i32> load<u8>(text + at);
    if (lead < 0x80) continue;
    if (code < 0x80 || !isScalarValue(code) || width != clz(~(lead << 24))) return false;
    if (width != 2 + i32(code > 0x7ff) + i32(code > 0xffff)) return false;
    for (let i = 1; i < width; i++) if (!isContinuation(load<u8>(text + at + i))) return false;
  }
  return true;
}
