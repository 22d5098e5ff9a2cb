/**
 * Turns a measured syntax tree into code of bytes, sets, assertions, splits and look-aheads, for dfa.ts. What
 * that cannot express is widened to match more, and the automaton then only rules texts out.
 */
import { addRange, clearSet, fillSet, SET_SIZE } from "../byte_set";
import { Assertion, FAIL, INSTRUCTION_SIZE, Op, Program, Strategy, UNBOUNDED } from "../program";
import { Kind, NO_NODE, Node } from "../tree";
import { bytesOfReference, groupToRemember, hasOneGroup, markNeedOfMemory } from "./back_references";

export const MAX_NFA_SIZE = 20_000;

const scratchSet = memory.data(SET_SIZE);

let nfa = changetype<Program>(0);
let backwards = false;
let size = 0;
let anyByte = 0;
let match = FAIL;
let mayLook = false;
let rememberedGroup = NO_NODE;
let isInRememberedGroup = false;
/** Whether the code being made belongs to a look-ahead, which asks only if there is a match. */
let isInLook = false;

function add(op: Op, operand: i32, target: i32, alternative: i32 = FAIL): i32 {
  if (++size > MAX_NFA_SIZE) return FAIL;
  const step = nfa.addInstruction(op, operand, target);
  step.alternative = alternative;
  step.remembers = isInRememberedGroup && !isInLook && (op == Op.Byte || op == Op.Set);
  return nfa.code.size - INSTRUCTION_SIZE;
}

function addChoice(more: i32, done: i32, lazy: bool): i32 {
  return add(Op.Split, 0, lazy ? done : more, lazy ? more : done);
}

function aimChoice(at: i32, more: i32, lazy: bool): void {
  if (at == FAIL) return;
  if (lazy) nfa.instruction(at).alternative = more;
  else nfa.instruction(at).target = more;
}

function addRun(set: i32, next: i32, lazy: bool = false): i32 {
  const loop = addChoice(FAIL, next, lazy);
  aimChoice(loop, add(Op.Set, set, loop), lazy);
  return loop;
}

/** `body` must, or must not, match before `next`. */
function addLook(body: Node, isNegative: bool, next: i32): i32 {
  const wasExact = nfa.isExact;
  nfa.isExact = isInLook = true;
  const entry = addNode(body, match);
  const isWidened = !nfa.isExact;
  nfa.isExact = wasExact && !isWidened;
  isInLook = false;
  // To forbid more would be to match less.
  if (isNegative && isWidened) return next;
  nfa.isIntricate = true;
  return add(Op.Enter, i32(isNegative), next, entry);
}

function addReference(reference: Node, next: i32): i32 {
  const group = reference.group;
  const isFollowed = group == rememberedGroup && !isInRememberedGroup;
  const last = isFollowed ? add(Op.Reference, reference.folding, next) : next;
  if (isFollowed) nfa.isIntricate = true;
  if (isFollowed && group.maxLength == 1) return last;
  nfa.isExact = false;
  return addRun(bytesOfReference(nfa, reference), last);
}

function addCapture(capture: Node, next: i32): i32 {
  if (capture != rememberedGroup) return addNode(capture.child, next);
  isInRememberedGroup = true;
  const entry = addNode(capture.child, next);
  isInRememberedGroup = false;
  return entry;
}

/** A possessive run is a greedy one that no byte of its set follows. */
function addRepeat(repeat: Node, next: i32): i32 {
  if (repeat.value != Op.PossessiveRun) return addRounds(repeat, next);
  const isRun = repeat.max == UNBOUNDED && (repeat.child.kind == Kind.Byte || repeat.child.kind == Kind.Set);
  if (isRun && mayLook && !isInLook) return addRounds(repeat, addLook(repeat.child, true, next));
  nfa.isExact = false;
  return addRounds(repeat, next);
}

function addRounds(repeat: Node, next: i32): i32 {
  const lazy = repeat.value == Op.LazyRun;
  // A round that consumes nothing ends a loop, which changes the order of the choices.
  if (repeat.max > 1 && repeat.child.minLength == 0) nfa.isExact = false;
  let entry = next;
  if (repeat.max == UNBOUNDED) {
    entry = addChoice(FAIL, next, lazy);
    aimChoice(entry, addNode(repeat.child, entry), lazy);
  } else {
    for (let i = repeat.min; i < repeat.max && size <= MAX_NFA_SIZE; i++) {
      entry = addChoice(addNode(repeat.child, entry), next, lazy);
    }
  }
  for (let i = 0; i < repeat.min && size <= MAX_NFA_SIZE; i++) entry = addNode(repeat.child, entry);
  return entry;
}

function reverseChildren(node: Node): void {
  let rest = node.child;
  for (node.child = NO_NODE; rest;) {
    const item = rest;
    rest = item.next;
    item.next = node.child;
    node.child = item;
  }
}

/** Code is made from its end to its start, so that each piece knows what follows it. */
function addChildren(node: Node, next: i32): i32 {
  const isSequence = node.kind == Kind.Sequence;
  if (!backwards) reverseChildren(node);
  let entry = isSequence ? next : FAIL;
  for (let child = node.child; child; child = child.next) {
    const first = addNode(child, isSequence ? entry : next);
    entry = isSequence || entry == FAIL ? first : addChoice(first, entry, false);
  }
  if (!backwards) reverseChildren(node);
  return entry;
}

function addWidened(node: Node, next: i32): i32 {
  nfa.isExact = false;
  if (node.maxLength == 0) return next;
  if (node.kind == Kind.Atomic) return addNode(node.child, next);
  if (node.kind != Kind.Character) return addRun(anyByte, next);
  clearSet(scratchSet);
  addRange(scratchSet, 0x80, 0xff);
  const high = nfa.addData(scratchSet, SET_SIZE);
  return addChoice(add(Op.Set, node.value, next), add(Op.Set, high, addRun(high, next)), false);
}

function addNode(node: Node, next: i32): i32 {
  if (++size > MAX_NFA_SIZE) return FAIL;
  switch (node.kind) {
    case Kind.Byte:
      return add(Op.Byte, node.value, next);
    case Kind.Set:
      return add(Op.Set, node.value, next);
    case Kind.Sequence:
    case Kind.Alternation:
      return addChildren(node, next);
    case Kind.Capture:
      return addCapture(node, next);
    case Kind.LookAhead:
      if (!mayLook || isInLook || node.isReentrant) break;
      return addLook(node.child, node.negated, next);
    case Kind.Reference:
      if (!nfa.hasPlainText || !hasOneGroup(node)) break;
      return addReference(node, next);
    case Kind.Repeat:
      return addRepeat(node, next);
    case Kind.Assertion:
      if (node.value == Assertion.SearchStart || !nfa.hasPlainText) break;
      nfa.hasAssertions = true;
      return add(Op.Assert, node.value, next);
  }
  return addWidened(node, next);
}

/** Leaves the entries at FAIL if the code would be too large. */
export function emitNfa(target: Program, root: Node): void {
  nfa = target;
  nfa.isExact = nfa.hasPlainText;
  size = 0;
  fillSet(scratchSet);
  anyByte = nfa.addData(scratchSet, SET_SIZE);
  add(Op.Fail, 0, FAIL);
  // Where a match waits while its looks are unsettled.
  const waiting = add(Op.Match, 0, nfa.code.size);
  match = add(Op.Match, 0, waiting);
  mayLook = nfa.hasPlainText && nfa.strategy == Strategy.Automaton;
  rememberedGroup = mayLook ? groupToRemember(root) : NO_NODE;
  backwards = false;
  const forwardEntry = addNode(root, match);
  nfa.searchEntry = addRun(anyByte, forwardEntry, true);
  backwards = true;
  if (nfa.isExact && !nfa.isIntricate) nfa.backwardEntry = addNode(root, match);
  if (size > MAX_NFA_SIZE) return;
  nfa.forwardEntry = forwardEntry;
  if (rememberedGroup) markNeedOfMemory(nfa);
}
