/** Lists of pieces of text, and the editing of a field that holds a list of values. */
import { Char } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { sameText } from "./document";

/** The order is that of FIELD_OPERATIONS in wasm-core/lines.ts. */
export const enum Operation {
  Prepend,
  Append,
  Alphanum,
  Delete,
  Set,
}

/** The address and length of each of several texts, which it does not own. */
@unmanaged
export class Pieces {
  private words: Buffer = new Buffer();

  get count(): i32 {
    return this.words.size >> 3;
  }

  clear(): void {
    this.words.size = 0;
  }

  addressOf(piece: i32): usize {
    return <usize> this.words.word(piece << 1);
  }

  lengthOf(piece: i32): i32 {
    return this.words.word((piece << 1) + 1);
  }

  put(piece: i32, address: usize, length: i32): void {
    this.words.setWord(piece << 1, <i32> address);
    this.words.setWord((piece << 1) + 1, length);
  }

  push(address: usize, length: i32): void {
    this.words.extend(8);
    this.put(this.count - 1, address, length);
  }

  /** In the order of their bytes. Lists that are kept sorted take one pass. */
  sort(): void {
    for (let next = 1; next < this.count; next++) {
      const address = this.addressOf(next);
      const length = this.lengthOf(next);
      let place = next;
      for (; place > 0; place--) {
        const other = this.lengthOf(place - 1);
        const order = memory.compare(this.addressOf(place - 1), address, min(other, length));
        if (order < 0 || (order == 0 && other <= length)) break;
        this.put(place, this.addressOf(place - 1), other);
      }
      this.put(place, address, length);
    }
  }

  joinInto(target: Buffer, separator: usize, separatorLength: i32): void {
    target.size = 0;
    for (let piece = 0; piece < this.count; piece++) {
      if (piece > 0) target.pushBytes(separator, separatorLength);
      target.pushBytes(this.addressOf(piece), this.lengthOf(piece));
    }
  }
}

const values = new Pieces();
const separatorByte = memory.data(1);

/** A separator after a backslash is part of its value, and one at the end starts none. */
function pushValues(field: usize, length: i32, separator: i32): void {
  let start = 0;
  for (let at = 0; at < length; at++) {
    if (<i32> load<u8>(field + at) != separator) continue;
    if (at > start && load<u8>(field + at - 1) == Char.Backslash) continue;
    values.push(field + start, at - start);
    start = at + 1;
  }
  if (start < length) values.push(field + start, length - start);
}

/** `value` may be several values, which must then stand together. */
function hasValue(first: i32, value: usize, length: i32): bool {
  for (; first < values.count; first++) {
    const start = values.addressOf(first);
    for (let last = first; last < values.count; last++) {
      const span = <i32> (values.addressOf(last) - start) + values.lengthOf(last);
      if (span > length) break;
      if (sameText(start, span, value, length)) return true;
    }
  }
  return false;
}

function removeValue(value: usize, length: i32): bool {
  const count = values.count;
  // The list shrinks in place: it is written no further than it has been read.
  values.clear();
  for (let piece = 0; piece < count; piece++) {
    const address = values.addressOf(piece);
    if (!sameText(address, values.lengthOf(piece), value, length)) {
      values.push(address, values.lengthOf(piece));
    }
  }
  return values.count < count;
}

/** Puts the field's new text in `target`. False if the field is as promised. */
export function editValues(
  target: Buffer,
  field: usize,
  fieldLength: i32,
  separator: i32,
  operation: Operation,
  value: usize,
  length: i32,
): bool {
  values.clear();
  if (operation == Operation.Prepend || operation == Operation.Set) values.push(value, length);
  if (operation == Operation.Set) {
    if (sameText(field, fieldLength, value, length)) return false;
  } else {
    const firstOld = values.count;
    pushValues(field, fieldLength, separator);
    if (operation == Operation.Delete ? !removeValue(value, length) : hasValue(firstOld, value, length)) {
      return false;
    }
    if (operation == Operation.Append || operation == Operation.Alphanum) values.push(value, length);
    if (operation == Operation.Alphanum) values.sort();
  }
  store<u8>(separatorByte, separator);
  values.joinInto(target, separatorByte, 1);
  return true;
}
