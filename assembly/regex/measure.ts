/** Works out how few and how many characters each node consumes. */
import { UNBOUNDED } from "./program";
import { Kind, Measuring, Node } from "./tree";

function setLengths(node: Node, least: i64, most: i64): void {
  node.minLength = <i32> min<i64>(least, UNBOUNDED);
  node.maxLength = <i32> min<i64>(most, UNBOUNDED);
}

function measureSequence(sequence: Node): void {
  for (
    let item = sequence.child;
    item && item.kind != Kind.Accept && item.kind != Kind.Fail;
    item = item.next
  ) {
    setLengths(
      sequence,
      <i64> sequence.minLength + item.minLength,
      <i64> sequence.maxLength + item.maxLength,
    );
  }
}

function measureAlternation(alternation: Node): void {
  alternation.minLength = UNBOUNDED;
  for (let branch = alternation.child; branch; branch = branch.next) {
    alternation.minLength = min(alternation.minLength, branch.minLength);
    alternation.maxLength = max(alternation.maxLength, branch.maxLength);
  }
}

/** A chain of calls may be far longer than groups can nest. */
const MAX_CALL_DEPTH = 8;
let callDepth = 0;

/** Within the group that it names, a reference has no bound. */
function measureReference(node: Node): void {
  const group = node.group;
  setLengths(node, 0, UNBOUNDED);
  if (!group || node.name || (group.isShared && node.kind != Kind.Call) || callDepth == MAX_CALL_DEPTH) {
    return;
  }
  callDepth++;
  measure(group);
  callDepth--;
  if (group.measuring == Measuring.Done) setLengths(node, group.minLength, group.maxLength);
}

export function measure(node: Node): void {
  if (node.measuring != Measuring.NotBegun) return;
  node.measuring = Measuring.Begun;
  measureAfresh(node);
  node.measuring = Measuring.Done;
}

function measureAfresh(node: Node): void {
  const child = node.child;
  for (let each = child; each; each = each.next) measure(each);
  switch (node.kind) {
    case Kind.Byte:
    case Kind.Set:
    case Kind.Character:
      return setLengths(node, 1, 1);
    case Kind.Newline:
      return setLengths(node, 1, 2);
    case Kind.Reference:
    case Kind.Call:
      return measureReference(node);
    case Kind.Cluster:
      return setLengths(node, 1, UNBOUNDED);
    case Kind.Sequence:
      return measureSequence(node);
    case Kind.Alternation:
      return measureAlternation(node);
    case Kind.Capture:
    case Kind.Atomic:
    case Kind.ScriptRun:
      return setLengths(node, child.minLength, child.maxLength);
    case Kind.Repeat:
      return setLengths(node, <i64> child.minLength * node.min, <i64> child.maxLength * node.max);
    case Kind.Conditional:
      measure(node.condition);
      if (node.condition.kind != Kind.Define) {
        setLengths(node, child.child.next ? child.minLength : 0, child.maxLength);
      }
  }
}
