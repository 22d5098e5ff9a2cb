/** Replaces matches by a template, in which `$$` is a dollar sign, `$N;` group N, and `$` and a Piece that piece. */
import { Char, isDigit } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { findByte } from "./literal";
import { Detail, groupEnd, groupStart, regexFind } from "./match";
import { Program } from "./program";

const enum Piece {
  Before = Char.Less,
  After = Char.Greater,
  LastGroup = Char.Plus,
}

let pattern = changetype<Program>(0);
let template: usize = 0;
let templateEnd: usize = 0;
let detail = Detail.Groups;
let result = changetype<Buffer>(0);

export function beginSubstitution(program: Program, text: usize, length: i32): void {
  pattern = program;
  template = text;
  templateEnd = text + length;
  detail = findByte(template, templateEnd, Char.Dollar) < templateEnd ? Detail.Groups : Detail.Bounds;
}

/** Finds a match, and as much of it as the template needs. */
export function search(text: usize, length: i32, from: i32): i32 {
  return regexFind(pattern, text, length, from, detail);
}

/** Adds what replaces the latest match in `text`, but stops once the output is longer than `mostBytes`. */
export function pushFilledIn(output: Buffer, text: usize, length: i32, mostBytes: i32): void {
  if (detail == Detail.Bounds) return output.pushBytes(template, <i32> (templateEnd - template));
  for (let at = template; at < templateEnd && output.size <= mostBytes; at++) {
    const dollar = findByte(at, templateEnd, Char.Dollar);
    output.pushBytes(at, <i32> (dollar - at));
    if (dollar == templateEnd) break;
    at = dollar + 1;
    const mark = <i32> load<u8>(at);
    if (mark == Char.Dollar) output.pushByte(Char.Dollar);
    else if (mark == Piece.Before) output.pushBytes(text, groupStart(0));
    else if (mark == Piece.After) output.pushBytes(text + groupEnd(0), length - groupEnd(0));
    else {
      let group = 0;
      if (mark == Piece.LastGroup) { for (group = pattern.groupCount; groupEnd(group) < 0;) group--; }
      for (; isDigit(load<u8>(at)); at++) group = group * 10 + load<u8>(at) - Char.Zero;
      if (group > pattern.groupCount || groupEnd(group) < 0) continue;
      output.pushBytes(text + groupStart(group), groupEnd(group) - groupStart(group));
    }
  }
}

/** Gives the length of the result, which is cut short soon after `mostBytes`; or the regex's outcome, if below 0. */
export function substitute(text: usize, length: i32, firstOnly: bool, mostBytes: i32): i32 {
  result = new Buffer();
  result.reserve(length);
  let copied = 0;
  for (let from = 0; from <= length && result.size <= mostBytes;) {
    const outcome = search(text, length, from);
    if (outcome < 0) return outcome;
    if (outcome == 0) break;
    result.pushBytes(text + copied, max(groupStart(0) - copied, 0));
    pushFilledIn(result, text, length, mostBytes);
    copied = groupEnd(0);
    if (firstOnly) break;
    // With `\K` in a look-behind, a match that is not empty may still consume nothing.
    from = copied + i32(copied <= max(groupStart(0), from));
  }
  result.pushBytes(text + copied, length - copied);
  return result.size;
}

export function substitutedText(): usize {
  return result.start;
}

export function endSubstitution(): void {
  if (result) result.dispose();
  result = changetype<Buffer>(0);
}
