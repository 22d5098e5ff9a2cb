/** Adds to the class being parsed the sets that have names: `\d` and its kin, and `[:alpha:]`. */
import { Char, isLetter, spells } from "../base/ascii";
import { addOtherCases, addRange, clearSet, SET_SIZE } from "./byte_set";
import { addNamedSet, addProperty } from "./members";
import { Flag, scanner } from "./scanner";

const set = memory.data(SET_SIZE);

// Pairs of first and last bytes.
const DIGITS = "09";
const SPACES = "\t\r  ";
const WORD = "09AZ__az";

/** `property` names the set's counterpart in Unicode, if that is to be used. */
function addRanges(ranges: string, property: string, isUnicode: bool, negated: bool): void {
  if (isUnicode) return addProperty(scanner.property(property), negated);
  clearSet(set);
  for (let i = 0; i < ranges.length; i += 2) addRange(set, ranges.charCodeAt(i), ranges.charCodeAt(i + 1));
  if (scanner.has(Flag.Caseless)) addOtherCases(set);
  addNamedSet(set, negated);
}

export function addShorthand(letter: i32): bool {
  if (!isLetter(letter)) return false;
  const negated = letter < Char.a;
  const lower = letter | 0x20;
  if (lower == Char.d) addRanges(DIGITS, "Nd", scanner.usesUnicodeUnless(Flag.AsciiDigits), negated);
  else if (lower == Char.s) addRanges(SPACES, "Xsp", scanner.usesUnicodeUnless(Flag.AsciiSpaces), negated);
  else if (lower == Char.w) addRanges(WORD, "Xwd", scanner.usesUnicodeUnless(Flag.AsciiWords), negated);
  else if (lower == Char.h) addRanges("\t\t  \xa0\xa0", ":blank", scanner.isUtf, negated);
  else if (lower == Char.v) addRanges("\n\r\x85\x85", ":vertical", scanner.isUtf, negated);
  else return false;
  return true;
}

/** Names, each followed by its ranges. With its colon, a name is that of a property. */
const POSIX_CLASSES: StaticArray<string> = [
  ":alnum",
  "09AZaz",
  ":alpha",
  "AZaz",
  ":ascii",
  "\x00\x7f",
  ":blank",
  "\t\t  ",
  ":cntrl",
  "\x00\x1f\x7f\x7f",
  ":digit",
  DIGITS,
  ":graph",
  "!~",
  ":lower",
  "az",
  ":print",
  " ~",
  ":punct",
  "!/:@[`{~",
  ":space",
  SPACES,
  ":upper",
  "AZ",
  ":word",
  WORD,
  ":xdigit",
  "09AFaf",
];

export function addPosixClass(name: usize, length: i32, negated: bool): bool {
  for (let i = 0; i < POSIX_CLASSES.length; i += 2) {
    const known = unchecked(POSIX_CLASSES[i]);
    if (!spells(name, length, known, 1)) continue;
    const ascii = spells(name + length - 5, 5, "digit") ? Flag.AsciiPosixDigits : Flag.AsciiPosix;
    addRanges(unchecked(POSIX_CLASSES[i + 1]), known, scanner.usesUnicodeUnless(ascii), negated);
    return true;
  }
  return false;
}
