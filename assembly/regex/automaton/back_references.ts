/**
 * What an automaton can know of back-references. Its threads remember the last byte of one group, which is all of
 * a group such as `(['"])`, and for a longer one rules out most texts.
 */
import { addByte, addOtherCases, addSet, clearSet, fillSet, SET_SIZE } from "../byte_set";
import { ENTRY, Folding, INSTRUCTION_SIZE, Op, Program } from "../program";
import { Kind, NO_NODE, Node, nodeAt, nodeCount } from "../tree";

const groupBytes = memory.data(SET_SIZE);
/** A group too large to look through for each reference is taken to hold any byte. */
let visitsLeft = 0;

/** Whether the reference can mean one group only. */
export function hasOneGroup(reference: Node): bool {
  return !reference.name && !reference.group.isShared;
}

/** Whether threads go through the group itself, rather than a look-around or a widened part around it. */
function leadsTo(node: Node, group: Node): bool {
  if (node == group) return true;
  const kind = node.kind;
  const isPlain = kind == Kind.Sequence || kind == Kind.Alternation || kind == Kind.Capture ||
    kind == Kind.Repeat || kind == Kind.Atomic;
  for (let child = node.child; isPlain && child; child = child.next) if (leadsTo(child, group)) return true;
  return false;
}

/** The group of the first back-reference, if it can be followed. */
export function groupToRemember(root: Node): Node {
  for (let i = 0; i < nodeCount(); i++) {
    const node = nodeAt(i);
    if (node.kind != Kind.Reference) continue;
    return hasOneGroup(node) && node.group.minLength > 0 && leadsTo(root, node.group) ? node.group : NO_NODE;
  }
  return NO_NODE;
}

function addBytesOf(nfa: Program, node: Node): void {
  if (node.maxLength == 0) return;
  if (node.kind == Kind.Byte) addByte(groupBytes, node.value);
  else if (node.kind == Kind.Set) addSet(groupBytes, nfa.data.start + node.value);
  else if (!node.child) fillSet(groupBytes);
  for (let child = node.child; child; child = child.next) {
    if (--visitsLeft < 0) return fillSet(groupBytes);
    addBytesOf(nfa, child);
  }
}

/** Locates the set of the bytes that the reference can take. */
export function bytesOfReference(nfa: Program, reference: Node): i32 {
  clearSet(groupBytes);
  visitsLeft = 200;
  addBytesOf(nfa, reference.group);
  if (reference.folding != Folding.None) addOtherCases(groupBytes);
  return nfa.addData(groupBytes, SET_SIZE);
}

/** Code mostly leads to lower addresses, so few rounds are needed. */
export function markNeedOfMemory(nfa: Program): void {
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (let at = ENTRY; at < nfa.code.size; at += INSTRUCTION_SIZE) {
      const step = nfa.instruction(at);
      if (step.needsMemory || step.remembers) continue;
      step.needsMemory = step.op == Op.Reference || nfa.instruction(step.target).needsMemory ||
        nfa.instruction(step.alternative).needsMemory;
      if (step.needsMemory) hasGrown = true;
    }
  }
}
