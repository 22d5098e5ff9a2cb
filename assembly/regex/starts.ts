/** Passes over the offsets at which no match begins, by the facts that prefilter.ts found. */
import { Char } from "../base/ascii";
import { findSets } from "./byte_set";
import { findByte, findLiteral } from "./literal";
import { Program, Start } from "./program";

export function findRequiredLiteral(program: Program, text: usize, length: i32, from: i32): i32 {
  return findLiteral(text, length, from, program.data.start + program.literal, program.literalLength);
}

/** The first offset from `from` on at which a match could begin, or -1. */
export function nextStart(program: Program, text: usize, length: i32, from: i32): i32 {
  if (program.start == Start.AtLiteral) return findRequiredLiteral(program, text, length, from);
  if (program.start == Start.AtFirstByte) {
    let earliest = from;
    if (program.literalReach >= 0) {
      const literal = findRequiredLiteral(program, text, length, from);
      if (literal < 0) return -1;
      earliest = max(from, literal - program.literalReach);
    }
    return findSets(program.data.start + program.opening, program.openingLength, text, earliest, length);
  }
  if (program.start != Start.AtLineStart || from == 0) return from;
  const lineEnd = <i32> (findByte(text + from - 1, text + length, Char.Newline) - text);
  return lineEnd == length ? -1 : lineEnd + 1;
}
