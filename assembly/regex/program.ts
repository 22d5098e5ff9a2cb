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
  /** A character in UTF-8, of the class that `operand` locates. */
  Character,
  /** `\X` */
  Cluster,
  /** From `min` to `max` bytes of a set. If a greedy one has an `alternative`, see peephole.ts. */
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
  /** A Save that need not be undone, since no choice made after it outlives the next. */
  Overwrite,
  /** Sets group `operand`, whose start a Save left in its opening slot. */
  Close,
  /** Leaves a loop whose round, begun at the offset in slot `operand`, consumed nothing. */
  JumpIfEmpty,
  /** `min` is a Folding. */
  Reference,
  JumpIfUnset,
  JumpUnlessInCall,
  /**
   * Opens an enclosure, a part that is never re-entered once it has matched. Its failure goes to `target`, and
   * `operand` is the instruction that closes it. In an NFA it begins a look-ahead at `alternative`, which
   * is negative unless `operand` is 0.
   */
  Enter,
  /** Closes the enclosure, keeping its captures. */
  Commit,
  /** The same, and goes back to the offset at which it was opened. */
  Rewind,
  /** Closes the enclosure, undoes all that it did, and goes to `target`. */
  Abandon,
  /** Goes back by `operand` characters. */
  StepBack,
  /** Goes to the offset in slot `operand`. */
  GoBackTo,
  /** Fails unless the offset is that in slot `operand`. */
  EndsAt,
  /** Fails unless the text since the offset in slot `operand` is of one script. */
  ScriptRun,
  /** Acts when backtracking reaches it. `min` and `max` locate its name; for a Then, `target` is a slot. */
  Verb,
  /** Stores the height of the trail in slot `operand`, for a Then to go back to. */
  SaveHeight,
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
  NotAtNewline,
}

/** Added to an Assertion whose words are ASCII even under `(*UCP)`. */
export const ASCII_WORDS = 16;

export const enum Folding {
  None,
  Unicode,
  /** No ASCII letter has a case outside ASCII. */
  Restricted,
}

export const enum Verb {
  Commit,
  Prune,
  Skip,
  Then,
  Mark,
  Accept,
  Fail,
}

/** The order is that of DIALECTS in wasm-core/regex.ts. */
export const enum Dialect {
  Pcre,
  /** PCRE's meanings, and whatever only PCRE2 accepts. */
  Both,
  Pcre2,
}

export const enum Newline {
  Lf,
  Cr,
  Nul,
  // CRLF is one newline in those below.
  Crlf,
  AnyCrlf,
  Any,
}

export const enum Setting {
  Utf = 1,
  Ucp = 2,
  NotEmpty = 4,
  NotEmptyAtStart = 8,
  TriesEveryStart = 16,
  // What the parser has met.
  HasVerbs = 32,
  Accepts = 64,
  SpellsNewline = 128,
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
  /** Locates the set of bytes that can follow a run or begin a split's target; -1 if that is not known. */
  nextBytes: i32 = 0;
  /** The slot of the innermost loop around a MemoSplit whose round can be empty, or 0. */
  loopSlot: i32 = 0;

  /** An NFA has no loop slots, and marks here the instructions that it has been to. */
  @inline
  get visit(): i32 {
    return this.loopSlot;
  }

  @inline
  set visit(mark: i32) {
    this.loopSlot = mark;
  }

  /** In an NFA: whether a thread remembers the byte that it takes here. */
  @inline
  get remembers(): bool {
    return this.min != 0;
  }

  @inline
  set remembers(value: bool) {
    this.min = i32(value);
  }

  /** In an NFA: whether a thread can meet a back-reference before it remembers another byte. */
  @inline
  get needsMemory(): bool {
    return this.max != 0;
  }

  @inline
  set needsMemory(value: bool) {
    this.max = i32(value);
  }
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
  /** The code is an NFA, which serves another program. */
  Automaton,
  /** One that has fewer states, since it follows neither look-aheads nor back-references. */
  LooseAutomaton,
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

  dialect: Dialect = Dialect.Both;
  settings: i32 = 0;
  newline: Newline = Newline.Lf;
  /** What `\R` matches. */
  lineBreak: Newline = Newline.Any;
  /** Whether a character is a byte, a newline is LF, and no setting bears on what counts as a match. */
  hasPlainText: bool = true;
  wordProperty: i32 = 0;
  stepLimit: i64 = i64.MAX_VALUE;
  stackLimit: i32 = i32.MAX_VALUE;

  minLength: i32 = 0;
  start: Start = Start.Anywhere;
  /** Locates a set of bytes for each of the first places of a match. */
  opening: i32 = 0;
  openingLength: i32 = 0;
  /** Locates the set of a leading run, unless -1. What fails from the run's start fails from within it. */
  leadingRun: i32 = -1;
  /** Locates bytes that every match contains. */
  literal: i32 = 0;
  literalLength: i32 = 0;
  /** The most bytes of a match that come before them, or -1 if that is not known to be few. */
  literalReach: i32 = -1;
  /** Compiled when first needed. */
  memoisingTwin: Program | null = null;
  nfa: Program | null = null;
  /** The bytes of text still to be seen before the NFA is used. */
  coldBytes: i32 = 0;

  // For an NFA only.
  forwardEntry: i32 = FAIL;
  searchEntry: i32 = FAIL;
  backwardEntry: i32 = FAIL;
  /** Whether it finds just the matches that the backtracker does, rather than more. */
  isExact: bool = false;
  /** Whether it follows look-aheads or back-references. If so it does not tell where a match lies. */
  isIntricate: bool = false;
  hasAssertions: bool = false;
  /** Its name in the table of states, and the filling of that table in which `startStates` lie. */
  serial: i32 = 0;
  generation: i32 = 0;
  startStates: Buffer = new Buffer();
  /** By how much skipping ahead has lately cost more than it saved. */
  skipDebt: i32 = 0;
  /** By how much ruling texts out has lately done so, if it is not exact. */
  filterDebt: i32 = 0;

  /** Whether any of the settings holds. */
  @inline
  has(settings: i32): bool {
    return (this.settings & settings) != 0;
  }

  limitStack(bytes: i64): void {
    this.stackLimit = <i32> min<i64>(bytes, this.stackLimit);
  }

  /** The result is good only until the next instruction is added. */
  addInstruction(op: Op, operand: i32, target: i32): Instruction {
    const address = this.code.extend(INSTRUCTION_SIZE);
    memory.fill(address, 0, INSTRUCTION_SIZE);
    const instruction = changetype<Instruction>(address);
    instruction.op = op;
    instruction.operand = operand;
    instruction.target = target;
    instruction.nextBytes = -1;
    return instruction;
  }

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
  if (program.nfa) disposeRegex(changetype<Program>(program.nfa));
  program.startStates.dispose();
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
