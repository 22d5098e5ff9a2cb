/** The names and numbers of groups, where they are given and where they are referred to. */
import { Char, isDigit, isWordByte } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { reportProblem } from "../base/problem";
import { ANY_GROUP, Dialect } from "./program";
import { Flag, scanner } from "./scanner";
import { Kind, Node, nodeAt, nodeCount } from "./tree";

const NO_SUCH_GROUP = "reference to a group that does not exist";

/** For each number, the first group that has it. */
const captures = new Buffer();

export function captureNumbered(group: i32): Node {
  return changetype<Node>(captures.word(group));
}

/** The mark that ends a name or number begun by `opener`, or 0. */
export function closerOf(opener: i32): i32 {
  if (opener == Char.Less) return Char.Greater;
  if (opener == Char.OpenBrace) return Char.CloseBrace;
  return opener == Char.Quote ? Char.Quote : 0;
}

function isInName(byte: i32): bool {
  return isWordByte(byte) || (byte > 0x7f && scanner.isUtf && scanner.program.dialect != Dialect.Pcre);
}

function readName(): i32 {
  const program = scanner.program;
  const start = scanner.at;
  if (isDigit(scanner.peek()) || !isInName(scanner.peek())) scanner.fail("expected a group's name");
  while (isInName(scanner.peek())) scanner.at++;
  const id = program.names.intern(scanner.text + start, scanner.at - start);
  if (id == program.namedGroups.wordCount) program.namedGroups.pushWord(0);
  return id;
}

export function openCapture(): Node {
  scanner.program.groupCount = max(scanner.program.groupCount, ++scanner.lastGroup);
  return scanner.node(Kind.Capture, scanner.lastGroup);
}

export function openNamedCapture(closer: i32): Node {
  const capture = openCapture();
  const groups = scanner.program.namedGroups;
  const id = readName();
  capture.name = id + 1;
  const earlier = abs(groups.word(id));
  if (earlier == 0) groups.setWord(id, capture.value);
  else if (earlier != capture.value) {
    if (!scanner.has(Flag.DuplicateNames)) scanner.fail("two groups have the same name");
    groups.setWord(id, -earlier);
  }
  scanner.expect(closer, "a group's name is not terminated");
  return capture;
}

export function referenceTo(kind: Kind, group: i32): Node {
  const node = scanner.node(kind, group);
  node.folding = scanner.folding;
  return node;
}

export function isAtGroupNumber(): bool {
  const byte = scanner.peek();
  return isDigit(byte == Char.Minus || byte == Char.Plus ? scanner.peek(1) : byte);
}

function readGroupNumber(kind: Kind): i32 {
  const sign = scanner.accept(Char.Minus) ? -1 : i32(scanner.accept(Char.Plus));
  const number = scanner.number();
  const group = sign == 0 ? number : scanner.lastGroup + (sign < 0 ? 1 - number : number);
  const isWholePattern = sign == 0 && (kind == Kind.Call || kind == Kind.InCall);
  if (!isWholePattern && (number == 0 || group <= 0)) scanner.fail(NO_SUCH_GROUP);
  return group;
}

/** Reads a name or an absolute or relative number, and then `closer` unless that is 0. */
export function parseReference(kind: Kind, closer: i32): Node {
  const byName = !isAtGroupNumber();
  const node = referenceTo(kind, byName ? readName() : readGroupNumber(kind));
  node.byName = byName;
  if (closer == Char.CloseBrace) scanner.skipBlanks();
  if (closer) scanner.expect(closer, "a reference to a group is not terminated");
  return node;
}

function resolve(node: Node): void {
  if (node.byName) {
    const group = scanner.program.namedGroups.word(node.value);
    if (group == 0) reportProblem(NO_SUCH_GROUP, node.offset);
    if (group < 0 && node.kind != Kind.Call) node.name = node.value + 1;
    node.value = abs(group);
  }
  if (node.value > scanner.program.groupCount) reportProblem(NO_SUCH_GROUP, node.offset);
  else if (node.value > 0) node.group = captureNumbered(node.value);
}

/** The first capture from node `from` on that has the name which `reference` shares among several, or -1. */
export function nextNamesake(reference: Node, from: i32): i32 {
  for (let i = from; reference.name && i < nodeCount(); i++) {
    if (nodeAt(i).kind == Kind.Capture && nodeAt(i).name == reference.name) return i;
  }
  return -1;
}

function refersTo(node: Node, capture: Node): bool {
  if (node.kind == Kind.Reference) return node.group == capture;
  for (let child = node.child; child; child = child.next) if (refersTo(child, capture)) return true;
  return false;
}

/** PCRE never goes back into a group that refers to itself. */
function encloseSelfReferringGroups(): void {
  for (let group = 1; group <= scanner.program.groupCount; group++) {
    const capture = captureNumbered(group);
    if (!refersTo(capture, capture)) continue;
    const atomic = scanner.node(Kind.Atomic);
    atomic.child = capture.child;
    capture.child = scanner.node(Kind.Alternation);
    capture.child.child = scanner.node(Kind.Sequence);
    capture.child.child.child = atomic;
  }
}

/** Checks references once all groups are known. Returns whether there are any. */
export function resolveReferences(): bool {
  let found = false;
  captures.zero(4 * (scanner.program.groupCount + 1));
  for (let i = nodeCount() - 1; i >= 0; i--) {
    const node = nodeAt(i);
    if (node.kind != Kind.Capture) continue;
    node.isShared = captures.word(node.value) != 0;
    captures.setWord(node.value, changetype<i32>(node));
  }
  for (let i = 0; i < nodeCount(); i++) {
    const node = nodeAt(i);
    const kind = node.kind;
    if (kind != Kind.Reference && kind != Kind.Call && kind != Kind.GroupIsSet && kind != Kind.InCall) {
      continue;
    }
    if (node.value != ANY_GROUP) resolve(node);
    found = true;
  }
  if (found && scanner.program.dialect == Dialect.Pcre) encloseSelfReferringGroups();
  return found;
}
