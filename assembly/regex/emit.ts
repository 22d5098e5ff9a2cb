/** Turns a measured syntax tree into code. */
import { Buffer } from "../base/buffer";
import { hasProblem, reportProblem } from "../base/problem";
import { addByte, clearSet, SET_SIZE } from "./byte_set";
import {
  Dialect,
  ENTRY,
  FAIL,
  Instruction,
  INSTRUCTION_SIZE,
  Op,
  Program,
  Setting,
  Strategy,
  UNBOUNDED,
  Verb,
} from "./program";
import { captureNumbered, nextNamesake } from "./references";
import { Kind, newNode, Node, nodeAt } from "./tree";

/** Counts the nodes emitted, each copy of a repeated group anew. */
const MAX_SIZE = 200_000;
const MAX_VARYING_LOOK_BEHIND = 255;

const oneByteSet = memory.data(SET_SIZE);

let program = changetype<Program>(0);
let size = 0;
/** The slot of the innermost loop, within the current enclosure, whose round can be empty. */
let loopSlot = 0;
/** The slot that `(*THEN)` goes back to, or 0. */
let thenSlot = 0;
/** What `(*ACCEPT)` must close, from `scopeStart` on: the number of each open capture, or 0 for an atomic group. */
const openGroups = new Buffer();
let scopeStart = 0;
/** Whether the code may be passed twice on the way to one match. */
let isRepeated = false;
/** The jumps of `(*ACCEPT)` to the end of the pattern, look-around or called group. */
let accepts = 0;

function here(): i32 {
  return program.code.size;
}

/** The result is good only until the next instruction is added. */
function emit(op: Op, operand: i32 = 0, target: i32 = FAIL): Instruction {
  return program.addInstruction(op, operand, target);
}

/** Emits an instruction whose target comes later, chained to `earlier` ones that share that target. */
function emitForward(op: Op, operand: i32 = 0, earlier: i32 = 0): i32 {
  emit(op, operand, earlier);
  return here() - INSTRUCTION_SIZE;
}

function land(chain: i32): void {
  for (let at = chain; at;) {
    const instruction = program.instruction(at);
    at = instruction.target;
    instruction.target = here();
  }
}

/** Emits a split between the next instruction and one that `aimSplit` names. */
function emitSplit(): i32 {
  const memoises = program.strategy == Strategy.Memoise;
  const split = memoises ? emit(Op.MemoSplit, program.memoRows++) : emit(Op.Split);
  split.target = here();
  split.loopSlot = loopSlot;
  return here() - INSTRUCTION_SIZE;
}

function aimSplit(at: i32, other: i32, prefersOther: bool): void {
  const split = program.instruction(at);
  split.alternative = prefersOther ? split.target : other;
  if (prefersOther) split.target = other;
}

/** Emits the row of bytes that begins at `first`, and returns the node after it. */
function emitLiteral(first: Node): Node {
  const literal = emit(Op.Literal, program.data.size);
  let node = first;
  for (; node && node.kind == Kind.Byte; node = node.next) program.data.pushByte(node.value);
  literal.min = program.data.size - literal.operand;
  // Copies of a long literal must not outgrow the limit either.
  size += 1 + literal.min / INSTRUCTION_SIZE;
  return node;
}

function emitSequence(sequence: Node): void {
  for (let item = sequence.child; item;) {
    if (item.kind == Kind.Byte && item.next && item.next.kind == Kind.Byte) item = emitLiteral(item);
    else {
      emitNode(item);
      item = item.next;
    }
  }
}

/** Saves the offset in a slot of its own. */
function emitSave(): i32 {
  emit(Op.Save, program.slotCount);
  return program.slotCount++;
}

/** A branch whose length varies is tried from the furthest start to the nearest. */
function emitBehind(branch: Node): void {
  const slack = branch.maxLength - branch.minLength;
  if (slack > 0 && program.dialect == Dialect.Pcre) {
    reportProblem("a look-behind is not of fixed length", branch.offset);
  } else if (branch.maxLength == UNBOUNDED || (slack > 0 && branch.maxLength > MAX_VARYING_LOOK_BEHIND)) {
    reportProblem("a look-behind is neither of fixed length nor within 255 characters", branch.offset);
  }
  const end = slack > 0 ? emitSave() : 0;
  emit(Op.StepBack, branch.minLength);
  if (end) emitOptionalCopies(newNode(Kind.StepBack, 1, branch.offset), slack, false);
  emitNode(branch);
  if (end) emit(Op.EndsAt, end);
}

/** `(*THEN)` stops at a group that has alternatives, and at any look-around. */
function emitAlternation(alternation: Node, owner: Kind = Kind.Alternation): void {
  const outerThenSlot = thenSlot;
  const stopsThen = program.has(Setting.HasVerbs) &&
    (owner != Kind.Alternation || changetype<usize>(alternation.child.next) != 0);
  if (stopsThen) thenSlot = program.slotCount++;
  let exits = 0;
  for (let branch = alternation.child; branch; branch = branch.next) {
    const split = branch.next ? emitSplit() : 0;
    if (stopsThen) emit(Op.SaveHeight, thenSlot);
    if (owner == Kind.LookBehind) emitBehind(branch);
    else emitNode(branch);
    if (!split) break;
    exits = emitForward(Op.Jump, 0, exits);
    aimSplit(split, here(), false);
  }
  land(exits);
  thenSlot = outerThenSlot;
}

/** Emits the pattern, a look-around's body or a called group: what `(*ACCEPT)` ends. */
function emitScope(alternation: Node, owner: Kind = Kind.Alternation): void {
  const outerStart = scopeStart;
  const outerAccepts = accepts;
  scopeStart = openGroups.wordCount;
  accepts = 0;
  emitAlternation(alternation, owner);
  land(accepts);
  scopeStart = outerStart;
  accepts = outerAccepts;
}

function emitAccept(): void {
  for (let i = openGroups.wordCount - 1; i >= scopeStart; i--, size++) {
    emit(openGroups.word(i) ? Op.Close : Op.Commit, openGroups.word(i));
  }
  accepts = emitForward(Op.Jump, 0, accepts);
}

function emitVerb(node: Node): void {
  const verb = emit(Op.Verb, node.value == Verb.Then && !thenSlot ? Verb.Prune : node.value, thenSlot);
  verb.min = node.min;
  verb.max = node.max;
}

function emitRun(repeat: Node): void {
  let set = repeat.child.value;
  if (repeat.child.kind == Kind.Byte) {
    clearSet(oneByteSet);
    addByte(oneByteSet, repeat.child.value);
    set = program.addData(oneByteSet, SET_SIZE);
  }
  // A split with no alternative gives the run a row in the memo.
  if (program.strategy == Strategy.Memoise && repeat.min != repeat.max) emitSplit();
  const run = emit(repeat.min == repeat.max ? Op.PossessiveRun : repeat.value, set);
  run.min = repeat.min;
  run.max = repeat.max;
}

/** One or more rounds. As in PCRE, a round that consumes nothing is the last. */
function emitLoop(body: Node, lazy: bool): void {
  const top = here();
  let exit = 0;
  if (body.minLength > 0 && !program.has(Setting.Accepts)) emitNode(body);
  else {
    const outerSlot = loopSlot;
    loopSlot = program.slotCount++;
    emit(Op.Save, loopSlot);
    emitNode(body);
    exit = emitForward(Op.JumpIfEmpty, loopSlot);
    loopSlot = outerSlot;
  }
  aimSplit(emitSplit(), top, !lazy);
  land(exit);
}

function emitOptionalCopies(body: Node, count: i32, lazy: bool): void {
  let lastSplit = 0;
  for (let i = 0; i < count && !hasProblem(); i++) {
    const split = emitSplit();
    program.instruction(split).alternative = lastSplit;
    lastSplit = split;
    emitNode(body);
  }
  while (lastSplit) {
    const earlier = program.instruction(lastSplit).alternative;
    aimSplit(lastSplit, here(), lazy);
    lastSplit = earlier;
  }
}

function emitCopies(repeat: Node): void {
  const lazy = repeat.value == Op.LazyRun;
  const loops = repeat.max == UNBOUNDED;
  for (let i = i32(loops); i < repeat.min && !hasProblem(); i++) emitNode(repeat.child);
  if (!loops) return emitOptionalCopies(repeat.child, repeat.max - repeat.min, lazy);
  const skip = repeat.min == 0 ? emitSplit() : 0;
  emitLoop(repeat.child, lazy);
  if (skip) aimSplit(skip, here(), lazy);
}

function emitRepeat(repeat: Node): void {
  const isOneByte = repeat.child.kind == Kind.Byte || repeat.child.kind == Kind.Set;
  const possessive = repeat.value == Op.PossessiveRun;
  // Only a loop lets the memo know each offset within a long run.
  const needsLoop = program.strategy == Strategy.Memoise && repeat.max == UNBOUNDED && !possessive;
  const wasRepeated = isRepeated;
  isRepeated = true;
  if (isOneByte && !needsLoop) emitRun(repeat);
  else if (possessive) emitEnclosure(repeat, Op.Commit);
  else emitCopies(repeat);
  isRepeated = wasRepeated;
}

/** Returns where the Enter is. Both it and the `exit` have failure as their target. */
function emitEnclosure(node: Node, exit: Op): i32 {
  const outerSlot = loopSlot;
  loopSlot = 0;
  const enter = emitForward(Op.Enter);
  openGroups.pushWord(0);
  if (node.kind == Kind.Repeat) emitCopies(node);
  else if (node.kind == Kind.Atomic) emitAlternation(node.child);
  else emitScope(node.child, node.kind);
  openGroups.size -= 4;
  program.instruction(enter).operand = here();
  emit(exit);
  loopSlot = outerSlot;
  return enter;
}

/** Tests each group that has the name, and for a reference matches the first that is set. Returns as below. */
function emitNamesakes(node: Node): i32 {
  let exits = 0;
  let test = 0;
  for (let i = nextNamesake(node, 0); i >= 0; i = nextNamesake(node, i + 1), size++) {
    land(test);
    test = emitForward(node.kind == Kind.InCall ? Op.JumpUnlessInCall : Op.JumpIfUnset, nodeAt(i).value);
    if (node.kind == Kind.Reference) {
      emit(Op.Reference, nodeAt(i).value).min = node.folding;
    }
    exits = emitForward(Op.Jump, 0, exits);
  }
  land(exits);
  return test;
}

function emitReentrantLook(look: Node): void {
  const outerSlot = loopSlot;
  loopSlot = 0;
  const start = emitSave();
  emitScope(look.child, look.kind);
  emit(Op.GoBackTo, start);
  loopSlot = outerSlot;
}

/** Goes on if the condition holds. Returns the instruction whose target is taken if it does not. */
function emitCondition(condition: Node): i32 {
  if (condition.name) return emitNamesakes(condition);
  if (condition.kind == Kind.Version) return condition.negated ? emitForward(Op.Jump) : 0;
  if (condition.kind == Kind.GroupIsSet) return emitForward(Op.JumpIfUnset, condition.value);
  if (condition.kind == Kind.InCall) return emitForward(Op.JumpUnlessInCall, condition.value);
  if (!condition.negated) return emitEnclosure(condition, Op.Rewind);
  // Unlike a look-around that stands alone, it keeps its captures for the other branch.
  const enter = emitEnclosure(condition, Op.Rewind);
  const test = emitForward(Op.Jump);
  land(enter);
  return test;
}

function emitConditional(conditional: Node): void {
  if (conditional.condition.kind == Kind.Define) return;
  const then = conditional.child.child;
  const test = emitCondition(conditional.condition);
  emitNode(then);
  const exit = emitForward(Op.Jump);
  land(test);
  if (then.next) emitNode(then.next);
  land(exit);
}

function emitCapture(capture: Node): void {
  emit(isRepeated ? Op.Save : Op.Overwrite, program.openingSlot(capture.value));
  openGroups.pushWord(capture.value);
  emitNode(capture.child);
  openGroups.size -= 4;
  emit(Op.Close, capture.value);
}

function emitLeaf(node: Node): void {
  let op = Op.Fail;
  if (node.kind == Kind.Byte) op = Op.Byte;
  else if (node.kind == Kind.Set) op = Op.Set;
  else if (node.kind == Kind.Character) op = Op.Character;
  else if (node.kind == Kind.Cluster) op = Op.Cluster;
  else if (node.kind == Kind.StepBack) op = Op.StepBack;
  else if (node.kind == Kind.Newline) op = Op.Newline;
  else if (node.kind == Kind.Assertion) op = Op.Assert;
  else if (node.kind == Kind.Keep) op = Op.Save;
  else if (node.kind == Kind.Call) op = Op.Call;
  else if (node.kind == Kind.Reference) op = Op.Reference;
  emit(op, node.value).min = node.folding;
}

function emitNode(node: Node): void {
  if (++size > MAX_SIZE) {
    reportProblem("with its repeats written out, it is over the limit of 200000 items", node.offset);
  }
  if (hasProblem()) return;
  switch (node.kind) {
    case Kind.Sequence:
      return emitSequence(node);
    case Kind.Alternation:
      return emitAlternation(node);
    case Kind.Capture:
      return emitCapture(node);
    case Kind.Repeat:
      return emitRepeat(node);
    case Kind.Conditional:
      return emitConditional(node);
    case Kind.Atomic:
      emitEnclosure(node, Op.Commit);
      return;
    case Kind.LookAhead:
    case Kind.LookBehind:
      if (node.isReentrant) emitReentrantLook(node);
      else if (node.negated) land(emitEnclosure(node, Op.Abandon));
      else emitEnclosure(node, Op.Rewind);
      return;
    case Kind.ScriptRun: {
      const start = emitSave();
      emitNode(node.child);
      emit(Op.ScriptRun, start);
      return;
    }
    case Kind.Verb:
      return emitVerb(node);
    case Kind.Accept:
      return emitAccept();
  }
  if (node.name) emitNamesakes(node);
  else emitLeaf(node);
}

/** Gives each called group a copy of its own that ends in a Return. Those copies may hold further calls. */
function emitSubroutines(root: Node): void {
  const groups = program.groupCount + 1;
  const entries = heap.alloc(4 * groups);
  memory.fill(entries, 0, 4 * groups);
  for (let at = ENTRY; at < here() && !hasProblem(); at += INSTRUCTION_SIZE) {
    if (program.instruction(at).op != Op.Call) continue;
    const offset = 4 * program.instruction(at).operand;
    if (!load<i32>(entries + offset)) {
      store<i32>(entries + offset, here());
      emitScope(offset ? captureNumbered(offset >> 2).child : root);
      emit(Op.Return);
    }
    program.instruction(at).alternative = load<i32>(entries + offset);
  }
  heap.free(entries);
}

export function emitProgram(target: Program, root: Node): void {
  program = target;
  size = 0;
  loopSlot = 0;
  program.slotCount = program.openingSlot(program.groupCount + 1);
  isRepeated = false;
  emit(Op.Fail);
  emitScope(root);
  emit(Op.Match);
  isRepeated = true;
  emitSubroutines(root);
}
