/** Works out how few and how many bytes each node consumes. */
import { UNBOUNDED } from "./program";
import { Kind, Node } from "./tree";

function setLengths(node: Node, least: i64, most: i64): void {
  node.minLength = <i32> min<i64>(least, UNBOUNDED);
  node.maxLength = <i32> min<i64>(most, UNBOUNDED);
}

function measureSequence(sequence: Node): void {
  for (let item = sequence.child; item; item = item.next) {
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

export function measure(node: Node): void {
  const child = node.child;
  for (let each = child; each; each = each.next) measure(each);
  switch (node.kind) {
    case Kind.Byte:
    case Kind.Set:
      return setLengths(node, 1, 1);
    case Kind.Newline:
      return setLengths(node, 1, 2);
    case Kind.Reference:
    case Kind.Call:
      return setLengths(node, 0, UNBOUNDED);
    case Kind.Sequence:
      return measureSequence(node);
    case Kind.Alternation:
      return measureAlternation(node);
    case Kind.Capture:
    case Kind.Atomic:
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
