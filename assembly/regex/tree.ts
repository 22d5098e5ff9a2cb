/** The syntax tree of the pattern being compiled. */
import { Buffer } from "../base/buffer";
import { Folding } from "./program";

export const enum Kind {
  Byte,
  /** `value` locates the set in the program's data. */
  Set,
  /** `value` locates a class of characters in UTF-8. */
  Character,
  /** `\X` */
  Cluster,
  /** Goes back by one character. */
  StepBack,
  Verb,
  Accept,
  /** `\R` */
  Newline,
  Assertion,
  /** `\K` */
  Keep,
  Fail,
  Sequence,
  /** Its children are sequences. The groups below have one alternation as their child. */
  Alternation,
  Capture,
  Atomic,
  ScriptRun,
  LookAhead,
  LookBehind,
  Conditional,
  /** `value` is the Op of the matching run: greedy, lazy or possessive. */
  Repeat,
  Reference,
  Call,
  // Conditions, beside the look-arounds.
  GroupIsSet,
  InCall,
  Define,
  /** A test of the version, whose outcome is in `negated`. */
  Version,
}

export const enum Measuring {
  NotBegun,
  Begun,
  Done,
}

export const NO_NODE = changetype<Node>(0);

@unmanaged
export class Node {
  kind: Kind = Kind.Fail;
  /** A byte, a set, an assertion or a group's number. */
  value: i32 = 0;
  /** The place in the pattern, for messages. */
  offset: i32 = 0;
  child: Node = NO_NODE;
  next: Node = NO_NODE;
  condition: Node = NO_NODE;
  /** The capture that a reference or call names. */
  group: Node = NO_NODE;
  min: i32 = 0;
  max: i32 = 0;
  negated: bool = false;
  folding: Folding = Folding.None;
  /** Whether `value` still numbers a name rather than a group. */
  byName: bool = false;
  /** For a look-around: whether backtracking can go into it. */
  isReentrant: bool = false;
  /** One more than the number of a capture's name, or of a name that a reference shares among captures. */
  name: i32 = 0;
  /** For a capture: whether another has its number. */
  isShared: bool = false;
  measuring: Measuring = Measuring.NotBegun;
  /** Bounds on the characters that the node consumes, set by `measure`. */
  minLength: i32 = 0;
  maxLength: i32 = 0;
}

const nodes = new Buffer();

export function newNode(kind: Kind, value: i32, offset: i32): Node {
  const node = new Node();
  node.kind = kind;
  node.value = value;
  node.offset = offset;
  nodes.pushWord(changetype<i32>(node));
  return node;
}

export function nodeCount(): i32 {
  return nodes.wordCount;
}

/** Nodes in the order of their making, which for groups is that of their opening parentheses. */
export function nodeAt(index: i32): Node {
  return changetype<Node>(nodes.word(index));
}

export function freeNodes(): void {
  for (let i = 0; i < nodes.wordCount; i++) heap.free(<usize> nodes.word(i));
  nodes.size = 0;
}
