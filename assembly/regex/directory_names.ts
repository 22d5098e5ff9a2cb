/** Matches the names in a batch of Linux directory records where they lie, so that no string is made of them. */
import { Detail, regexMatches } from "./match";
import { Program } from "./program";

/** Where the fields of `struct linux_dirent64` lie. */
const RECORD_LENGTH: usize = 16;
const TYPE: usize = 18;
const NAME: usize = 19;
/** A bit that no type has. */
const MATCHED: u8 = 0x80;

/** Marks the type of each record whose whole name matches, or on which the matcher gave up. */
export function markMatchingNames(program: Program, records: usize, size: i32): void {
  for (let at = records; at < records + size; at += load<u16>(at, RECORD_LENGTH)) {
    let length = 0;
    while (load<u8>(at + length, NAME) != 0) length++;
    if (regexMatches(program, at + NAME, length, Detail.Existence) != 0) {
      store<u8>(at, load<u8>(at, TYPE) | MATCHED, TYPE);
    }
  }
}
