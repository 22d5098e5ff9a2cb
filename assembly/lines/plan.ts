/** What one promise would do to a document. Planning changes no line; `commitPlan` does. */
import { Buffer } from "../base/buffer";
import { Document } from "./document";

/** The order is that of STEP_KINDS in wasm-core/lines_plan.ts. From `NoSeparator` on they are obstacles. */
export const enum Step {
  Delete,
  Insert,
  Rewrite,
  NoSeparator,
  TooFewFields,
  NotConvergent,
  StillMatches,
  TooLong,
}

/** Kind, line, offset and length of its text, offset and length of the old text, and a number. */
const STEP_WORDS = 7;

/** In the order of their lines. */
const steps = new Buffer();
const tail = new Buffer();

/** Room that is not used costs no memory, while growing leaves the old copy behind. */
export function beginPlan(likelySteps: i32 = 0): void {
  steps.size = 0;
  steps.reserve(min(likelySteps, 1 << 20) * STEP_WORDS << 2);
}

export function addStep(kind: Step, line: i32, offset: i32, length: i32, number: i32 = 0): void {
  const step = steps.extend(STEP_WORDS << 2);
  v128.store(step, i32x4(kind, line, offset, length));
  store<u64>(step, 0, 16);
  store<i32>(step, number, 24);
}

/** Notes what the latest step replaces. */
export function noteOldText(offset: i32, length: i32): void {
  steps.setWord(steps.wordCount - 3, offset);
  steps.setWord(steps.wordCount - 2, length);
}

export function stepCount(): i32 {
  return steps.wordCount / STEP_WORDS;
}

/** How many of the steps are no obstacles. */
export function editCount(): i32 {
  let count = 0;
  for (let word = 0; word < steps.wordCount; word += STEP_WORDS) {
    count += i32(steps.word(word) < Step.NoSeparator);
  }
  return count;
}

export function stepWords(): usize {
  return steps.start;
}

export function stepOffset(step: i32): i32 {
  return steps.word(step * STEP_WORDS + 2);
}

export function stepLength(step: i32): i32 {
  return steps.word(step * STEP_WORDS + 3);
}

/** Rebuilds the line table from the first line that changes. */
export function commitPlan(document: Document): void {
  if (steps.size == 0) return;
  const lines = document.lines;
  const first = steps.word(1);
  tail.size = 0;
  tail.pushBytes(lines.start + (first << 3), lines.size - (first << 3));
  lines.size = first << 3;
  let copied = 0;
  for (let step = 0, count = stepCount(); step < count; step++) {
    const kind = steps.word(step * STEP_WORDS);
    if (kind >= Step.NoSeparator) continue;
    const reached = (steps.word(step * STEP_WORDS + 1) - first) << 3;
    lines.pushBytes(tail.start + copied, reached - copied);
    copied = kind == Step.Insert ? reached : reached + 8;
    if (kind == Step.Delete) continue;
    let offset = stepOffset(step);
    if (document.isMixed) {
      const old = tail.start + reached;
      const hasReturn = kind == Step.Insert
        ? document.prefersCrlf
        : document.hasReturnAt(load<i32>(old) + load<i32>(old, 4));
      offset = document.keepEnded(offset, stepLength(step), hasReturn);
    }
    document.pushLines(offset, stepLength(step));
  }
  lines.pushBytes(tail.start + copied, tail.size - copied);
}
