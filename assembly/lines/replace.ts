/** Planning to replace a pattern in a range of lines, and judging whether the result would stay. */
import { Char } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { groupEnd, groupStart } from "../regex/match";
import { Program } from "../regex/program";
import { beginSubstitution, pushFilledIn, search } from "../regex/substitution";
import { Document, sameText } from "./document";
import { addStep, beginPlan, noteOldText, Step } from "./plan";

/** How often 3.21 replaces within one line. */
const MOST_ROUNDS = 20;
/** A replacement that repeats its match doubles the line in each round. */
const MOST_GROWTH = 1 << 24;

const enum Ending {
  Settled,
  /** The pattern matches the result, which a further round would hardly change. */
  StillMatching,
  Runaway,
  TooLong,
}

let current = new Buffer();
let next = new Buffer();

let padding = -1;

/** Adds to `next` what replaces the latest match in `text`. False if padding cannot make it fit. */
function pushReplacement(text: usize, length: i32): bool {
  const start = next.size;
  pushFilledIn(next, text, length, i32.MAX_VALUE);
  if (padding < 0) return true;
  const room = groupEnd(0) - groupStart(0) - (next.size - start);
  if (room > 0) memory.fill(next.extend(room), <u8> padding, room);
  return room >= 0;
}

function turnBuffers(): void {
  const spare = current;
  current = next;
  next = spare;
  next.size = 0;
}

/**
 * 3.21's way: the first match is replaced again and again, until there is none or the line is as long as the
 * last match was. The first has just been found. The result is in `current`. Gives an Ending, or the regex's outcome if that is below 0.
 */
function replaceInRounds(text: usize, length: i32, firstOnly: bool): i32 {
  current.size = next.size = 0;
  for (
    let round = 1, line = text, size = length;
    round <= MOST_ROUNDS && size - length <= MOST_GROWTH;
    round++
  ) {
    const matched = groupEnd(0) - groupStart(0);
    next.pushBytes(line, groupStart(0));
    if (!pushReplacement(line, size)) return Ending.TooLong;
    next.pushBytes(line + groupEnd(0), size - groupEnd(0));
    turnBuffers();
    line = current.start;
    size = current.size;
    const outcome = search(line, size, 0);
    if (outcome <= 0) return outcome < 0 ? outcome : Ending.Settled;
    if (matched == size || firstOnly) return Ending.StillMatching;
  }
  return Ending.Runaway;
}

/** Where the rounds gave up, as on 21 matches: replaces each match once. True, into `current`, if none is left. */
function settlesInOneSweep(text: usize, length: i32): bool {
  next.size = 0;
  let copied = 0;
  while (search(text, length, copied) > 0) {
    if (groupEnd(0) == groupStart(0) || groupStart(0) < copied) return false;
    next.pushBytes(text + copied, groupStart(0) - copied);
    if (!pushReplacement(text, length)) return false;
    copied = groupEnd(0);
  }
  next.pushBytes(text + copied, length - copied);
  if (search(next.start, next.size, 0) != 0) return false;
  turnBuffers();
  return true;
}

function addResult(document: Document, kind: Step, line: i32): void {
  addStep(kind, line, document.keep(current.start, current.size), current.size);
  // With their endings between them, rewritten lines are saved as one run.
  document.text.pushByte(Char.Newline);
  noteOldText(document.offsetOf(line), document.lengthOf(line));
}

/**
 * A result that the pattern still matches ends the promise, unless the pattern `isAnchored` at both ends: then
 * 3.21 takes it, with a complaint. `paddingByte` is -1 unless lengths must stay.
 */
export function planReplacements(
  document: Document,
  from: i32,
  to: i32,
  program: Program,
  isAnchored: bool,
  firstOnly: bool,
  paddingByte: i32,
  template: usize,
  templateLength: i32,
): i32 {
  beginPlan(to - from);
  beginSubstitution(program, template, templateLength);
  padding = paddingByte;
  for (let line = from; line < to; line++) {
    const text = document.addressOf(line);
    const length = document.lengthOf(line);
    // 3.21 never replaces in an empty line.
    const outcome = length == 0 ? 0 : search(text, length, 0);
    if (outcome == 0) continue;
    let ending = outcome < 0 ? outcome : replaceInRounds(text, length, firstOnly);
    if (ending < 0) return ending;
    if (ending != Ending.Settled && !firstOnly && settlesInOneSweep(text, length)) ending = Ending.Settled;
    if (ending != Ending.Settled && !(ending == Ending.StillMatching && isAnchored)) {
      addResult(document, ending == Ending.TooLong ? Step.TooLong : Step.NotConvergent, line);
      break;
    }
    if (!sameText(current.start, current.size, text, length)) addResult(document, Step.Rewrite, line);
    if (firstOnly) break;
    if (ending == Ending.StillMatching) addResult(document, Step.StillMatches, line);
  }
  return 0;
}
