/**
 * A class of characters. In a program's data it is a set of bytes for the characters that take one byte, and
 * then, for the others, three words of head and a list of members that each take two.
 */
import { Buffer } from "../base/buffer";
import { SET_SIZE } from "./byte_set";
import { Folding } from "./program";
import { hasProperty, nextCase } from "./unicode";

/** A member is the first and last of a range, or one of these and the number of a property. */
export const WITH_PROPERTY = -1;
export const WITHOUT_PROPERTY = -2;

export function isInRange(code: i32, first: i32, last: i32, folding: Folding): bool {
  let other = code;
  do {
    const isBarred = folding == Folding.Restricted && (other < 0x80) != (code < 0x80);
    if (other >= first && other <= last && !isBarred) return true;
    if (folding != Folding.None) other = nextCase(other);
  } while (other != code);
  return false;
}

export function isAmong(members: usize, size: i32, folding: Folding, code: i32): bool {
  for (let at = members; at < members + size; at += 8) {
    const first = load<i32>(at);
    const last = load<i32>(at, 4);
    if (
      first < 0 ? hasProperty(last, code) == (first == WITH_PROPERTY) : isInRange(code, first, last, folding)
    ) {
      return true;
    }
  }
  return false;
}

/** Adds to the data what follows a class's set. */
export function storeMembers(data: Buffer, members: Buffer, negated: bool, folding: Folding): void {
  data.pushWord(i32(negated));
  data.pushWord(folding);
  data.pushWord(members.size);
  data.pushBytes(members.start, members.size);
}

/** For a character of several bytes. */
export function classHas(address: usize, code: i32): bool {
  const head = address + SET_SIZE;
  return isAmong(head + 12, load<i32>(head, 8), load<Folding>(head, 4), code) != load<bool>(head);
}
