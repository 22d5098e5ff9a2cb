/** Turns a measured syntax tree into code. */
import { hasProblem, reportProblem } from "../base/problem";
import { addByte, clearSet, SET_SIZE } from "./byte_set";
import { ENTRY, FAIL, Instruction, INSTRUCTION_SIZE, Op, Program, Strategy, UNBOUNDED } from "./program";
import { Kind, Node, nodeAt, nodeCount } from "./tree";

/** Counts the nodes emitted, each copy of a repeated group anew. */
const MAX_SIZE = 200_000;

const oneByteSet = memory.data(SET_SIZE);

let program = changetype<Program>(0);
let size = 0;
/** The slot of the innermost loop, within the current enclosure, whose round can be empty. */
let loopSlot = 0;

function here(): i32 {
  return program.code.size;
}

/** The result is good only until the next instruction is added. */
function emit(op: Op, operand: i32 = 0, target: i32 = FAIL): Instruction {
  const address = program.code.extend(INSTRUCTION_SIZE);
  memory.fill(address, 0, INSTRUCTION_SIZE);
  const instruction = changetype<Instruction>(address);
  instruction.op = op;
  instruction.operand = operand;
  instruction.target = target;
  instruction.nextByte = -1;
  return instruction;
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

function emitAlternation(alternation: Node, looksBehind: bool): void {
  let exits = 0;
  for (let branch = alternation.child; branch; branch = branch.next) {
    const split = branch.next ? emitSplit() : 0;
    if (looksBehind) {
      if (branch.minLength != branch.maxLength) {
        reportProblem("a look-behind is not of fixed length", branch.offset);
      }
      emit(Op.StepBack, branch.minLength);
    }
    emitNode(branch);
    if (!split) break;
    exits = emitForward(Op.Jump, 0, exits);
    aimSplit(split, here(), false);
  }
  land(exits);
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
  if (body.minLength > 0) emitNode(body);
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
  if (isOneByte && !needsLoop) emitRun(repeat);
  else if (possessive) emitEnclosure(repeat, Op.Commit);
  else emitCopies(repeat);
}

/** Returns where the Enter is. Both it and the `exit` have failure as their target. */
function emitEnclosure(node: Node, exit: Op): i32 {
  const outerSlot = loopSlot;
  loopSlot = 0;
  const enter = emitForward(Op.Enter);
  if (node.kind == Kind.Repeat) emitCopies(node);
  else emitAlternation(node.child, node.kind == Kind.LookBehind);
  emit(exit);
  loopSlot = outerSlot;
  return enter;
}

/** Goes on if the condition holds. Returns the instruction whose target is taken if it does not. */
function emitCondition(condition: Node): i32 {
  if (condition.kind == Kind.GroupIsSet) return emitForward(Op.JumpIfUnset, condition.value);
  if (condition.kind == Kind.InCall) return emitForward(Op.JumpUnlessInCall, condition.value);
  if (!condition.negated) return emitEnclosure(condition, Op.Rewind);
  land(emitEnclosure(condition, Op.Abandon));
  return here() - INSTRUCTION_SIZE;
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
  emit(Op.Save, program.openingSlot(capture.value));
  emitNode(capture.child);
  emit(Op.Close, capture.value);
}

function emitLeaf(node: Node): void {
  let op = Op.Fail;
  if (node.kind == Kind.Byte) op = Op.Byte;
  else if (node.kind == Kind.Set) op = Op.Set;
  else if (node.kind == Kind.Newline) op = Op.Newline;
  else if (node.kind == Kind.Assertion) op = Op.Assert;
  else if (node.kind == Kind.Keep) op = Op.Save;
  else if (node.kind == Kind.Call) op = Op.Call;
  else if (node.kind == Kind.Reference) op = node.caseless ? Op.CaselessReference : Op.Reference;
  emit(op, node.value);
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
      return emitAlternation(node, false);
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
      emitCondition(node);
      return;
  }
  emitLeaf(node);
}

/** Gives each called group a copy of its own that ends in a Return. Those copies may hold further calls. */
function emitSubroutines(root: Node): void {
  const groups = program.groupCount + 1;
  const bodies = heap.alloc(8 * groups);
  const entries = bodies + 4 * groups;
  memory.fill(entries, 0, 4 * groups);
  store<Node>(bodies, root);
  for (let i = nodeCount() - 1; i >= 0; i--) {
    if (nodeAt(i).kind == Kind.Capture) store<Node>(bodies + 4 * nodeAt(i).value, nodeAt(i).child);
  }
  for (let at = ENTRY; at < here() && !hasProblem(); at += INSTRUCTION_SIZE) {
    if (program.instruction(at).op != Op.Call) continue;
    const offset = 4 * program.instruction(at).operand;
    if (!load<i32>(entries + offset)) {
      store<i32>(entries + offset, here());
      emitNode(load<Node>(bodies + offset));
      emit(Op.Return);
    }
    program.instruction(at).alternative = load<i32>(entries + offset);
  }
  heap.free(bodies);
}

export function emitProgram(target: Program, root: Node): void {
  program = target;
  size = 0;
  loopSlot = 0;
  program.slotCount = program.openingSlot(program.groupCount + 1);
  emit(Op.Fail);
  emitNode(root);
  emit(Op.Match);
  emitSubroutines(root);
}
