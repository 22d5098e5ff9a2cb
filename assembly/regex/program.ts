import { Buffer } from "../base/buffer";
import { Names } from "../base/names";

export const UNBOUNDED = i32.MAX_VALUE;

export const enum Op {
  Fail,
  Match,
  Byte,
  /** `min` bytes, which `operand` locates in the data. */
  Literal,
  Set,
  /** From `min` to `max` bytes of a set. */
  GreedyRun,
  LazyRun,
  PossessiveRun,
  Newline,
  Assert,
  Jump,
  /** Tries `target`, then `alternative`. */
  Split,
  /** A split that remembers, in row `operand`, the offsets at which both ways failed. */
  MemoSplit,
  /** Stores the offset in slot `operand`. */
  Save,
  /** Sets group `operand`, whose start a Save left in its opening slot. */
  Close,
  /** Leaves a loop whose round, begun at the offset in slot `operand`, consumed nothing. */
  JumpIfEmpty,
  Reference,
  CaselessReference,
  JumpIfUnset,
  JumpUnlessInCall,
  /** Opens an enclosure, a part that is never re-entered once it has matched. Its failure goes to `target`. */
  Enter,
  /** Closes the enclosure, keeping its captures. */
  Commit,
  /** The same, and goes back to the offset at which it was opened. */
  Rewind,
  /** Closes the enclosure, undoes all that it did, and goes to `target`. */
  Abandon,
  StepBack,
  /** Opens an enclosure for group `operand`, whose code is at `alternative`. */
  Call,
  Return,
}

export const enum Assertion {
  TextStart,
  TextEnd,
  TextEndOrFinalNewline,
  LineStart,
  LineEnd,
  SearchStart,
  WordBoundary,
  NotWordBoundary,
  WordStart,
  WordEnd,
}

export const INSTRUCTION_SIZE = 32;
/** Code begins with a Fail, so that a target of 0 means failure. */
export const FAIL = 0;
export const ENTRY = INSTRUCTION_SIZE;
export const ANY_GROUP = -1;

/** Targets are byte offsets into the code. */
@unmanaged
export class Instruction {
  op: Op = Op.Fail;
  operand: i32 = 0;
  min: i32 = 0;
  max: i32 = 0;
  target: i32 = 0;
  alternative: i32 = 0;
  /** The byte that must follow a run or begin a split's target, or -1 if that is not known. */
  nextByte: i32 = 0;
  /** The slot of the innermost loop around a MemoSplit whose round can be empty, or 0. */
  loopSlot: i32 = 0;
}

/** Where a match can begin, from the least to the most confined. */
export const enum Start {
  Anywhere,
  AtFirstByte,
  AtLiteral,
  AtLineStart,
  AtSearchStart,
}

export const enum Strategy {
  /** The pattern is `literal` and no more. */
  Literal,
  /** Backtracks with every short cut, and hands over to a memoising twin if that takes too long. */
  Backtrack,
  /** Backtracks without repeating a failure, and without short cuts. */
  Memoise,
}

/** A compiled pattern. Slots 2n and 2n + 1 bound group n; opening slots and loop slots follow those. */
@unmanaged
export class Program {
  strategy: Strategy = Strategy.Backtrack;
  code: Buffer = new Buffer();
  /** The pattern's text, then sets and literals. */
  data: Buffer = new Buffer();
  patternLength: i32 = 0;
  /** Capturing groups, not counting the whole match. */
  groupCount: i32 = 0;
  slotCount: i32 = 0;
  memoRows: i32 = 0;
  names: Names = new Names();
  /** For each name, the first group that bears it; negated if other groups do too. */
  namedGroups: Buffer = new Buffer();

  minLength: i32 = 0;
  start: Start = Start.Anywhere;
  /** Locates the set of bytes that no match begins with. */
  neverFirst: i32 = 0;
  /** Locates bytes that every match contains. */
  literal: i32 = 0;
  literalLength: i32 = 0;
  /** Compiled when first needed. */
  memoisingTwin: Program | null = null;

  @inline
  instruction(at: i32): Instruction {
    return changetype<Instruction>(this.code.start + at);
  }

  openingSlot(group: i32): i32 {
    return 2 * (this.groupCount + 1) + group;
  }

  /** Copies bytes to the data and returns their offset there. */
  addData(source: usize, length: i32): i32 {
    this.data.pushBytes(source, length);
    return this.data.size - length;
  }
}

export function disposeRegex(program: Program): void {
  if (program.memoisingTwin) disposeRegex(changetype<Program>(program.memoisingTwin));
  program.code.dispose();
  program.data.dispose();
  program.names.dispose();
  program.namedGroups.dispose();
  heap.free(changetype<usize>(program));
}

export function regexGroupCount(program: Program): i32 {
  return program.groupCount;
}

export function regexNames(program: Program): Names {
  return program.names;
}

export function regexNamedGroup(program: Program, id: i32): i32 {
  return abs(program.namedGroups.word(id));
}
