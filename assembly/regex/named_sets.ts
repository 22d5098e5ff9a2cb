/** The sets that have names: `\d` and its kin, `[:alpha:]` and `\p{L}`. Each function overwrites `set`. */
import { Char, isLetter, spells } from "../base/ascii";
import { addByte, addRange, clearSet, fillSet, invertSet } from "./byte_set";

// Pairs of first and last bytes.
const DIGITS = "09";
const SPACES = "\t\r  ";
const WORD = "09AZ__az";

const CATEGORY_NAMES = "CcCfLlLoLuNdNoPcPdPePfPiPoPsScSkSmSoZs";
/** Unicode's general category of each of its first 256 characters: "a" is the first name above, and so on. */
const CATEGORIES =
  "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaasmmmommmnjmqmimmffffffffffmmqqqmmeeeeeeeeeeeeeeeeeeeeeeeeeenmjphpccccccccccccccccccccccccccnqjqaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaasmoooormprdlqbrprqggpcmmpgdkgggmeeeeeeeeeeeeeeeeeeeeeeeqeeeeeeeccccccccccccccccccccccccqcccccccc";
const EMPTY_CATEGORY_NAMES = "CnCoCsLmLtMcMeMnNlZlZp";

function addRanges(set: usize, ranges: string): bool {
  for (let i = 0; i < ranges.length; i += 2) addRange(set, ranges.charCodeAt(i), ranges.charCodeAt(i + 1));
  return ranges.length > 0;
}

function shorthandRanges(letter: i32): string {
  if (letter == Char.d) return DIGITS;
  if (letter == Char.s) return SPACES;
  if (letter == Char.w) return WORD;
  if (letter == Char.h) return "\t\t  \xa0\xa0";
  return letter == Char.v ? "\n\r\x85\x85" : "";
}

export function loadShorthand(set: usize, letter: i32): bool {
  clearSet(set);
  if (!isLetter(letter) || !addRanges(set, shorthandRanges(letter | 0x20))) return false;
  if (letter < Char.a) invertSet(set);
  return true;
}

/** Names, each followed by its ranges. */
const POSIX_CLASSES: StaticArray<string> = [
  "alnum",
  "09AZaz",
  "alpha",
  "AZaz",
  "ascii",
  "\x00\x7f",
  "blank",
  "\t\t  ",
  "cntrl",
  "\x00\x1f\x7f\x7f",
  "digit",
  DIGITS,
  "graph",
  "!~",
  "lower",
  "az",
  "print",
  " ~",
  "punct",
  "!/:@[`{~",
  "space",
  SPACES,
  "upper",
  "AZ",
  "word",
  WORD,
  "xdigit",
  "09AFaf",
];

export function loadPosixClass(set: usize, name: usize, length: i32): bool {
  clearSet(set);
  for (let i = 0; i < POSIX_CLASSES.length; i += 2) {
    if (spells(name, length, unchecked(POSIX_CLASSES[i]))) {
      return addRanges(set, unchecked(POSIX_CLASSES[i + 1]));
    }
  }
  return false;
}

/** A `minor` of 0 stands for every category of the major class. */
function isCategory(names: string, index: i32, major: i32, minor: i32): bool {
  return names.charCodeAt(index) == major && (minor == 0 || names.charCodeAt(index + 1) == minor);
}

function addCategory(set: usize, major: i32, minor: i32): bool {
  let known = false;
  for (let byte = 0; byte < 256; byte++) {
    if (!isCategory(CATEGORY_NAMES, 2 * (CATEGORIES.charCodeAt(byte) - Char.a), major, minor)) continue;
    addByte(set, byte);
    known = true;
  }
  for (let i = 0; i < EMPTY_CATEGORY_NAMES.length; i += 2) {
    if (isCategory(EMPTY_CATEGORY_NAMES, i, major, minor)) known = true;
  }
  return known;
}

/** Bytes count as the Latin-1 characters of the same number. */
export function loadProperty(set: usize, name: usize, length: i32): bool {
  clearSet(set);
  if (spells(name, length, "Any")) {
    fillSet(set);
    return true;
  }
  if (spells(name, length, "L&")) return addCategory(set, Char.L, Char.l) && addCategory(set, Char.L, Char.u);
  if (spells(name, length, "Latin")) {
    return addCategory(set, Char.L, Char.u) && addRanges(set, "az\xaa\xaa\xba\xba\xdf\xf6\xf8\xff");
  }
  if (length != 1 && length != 2) return false;
  return addCategory(set, load<u8>(name), length == 2 ? <i32> load<u8>(name + 1) : 0);
}
