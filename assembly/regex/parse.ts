/** Parses the structure of a pattern: alternatives, sequences, groups and quantifiers. */
import { Char, isLetter } from "../base/ascii";
import { characterNode, parseAtom } from "./atoms";
import { parseClassExpression } from "./class_algebra";
import { changeFlags } from "./flags";
import { ANY_GROUP, Assertion, Op, UNBOUNDED } from "./program";
import { closerOf, isAtGroupNumber, openCapture, openNamedCapture, parseReference } from "./references";
import { END, Flag, scanner } from "./scanner";
import { Kind, NO_NODE, Node } from "./tree";
import { parseSettings } from "./settings";
import { parseVerb, skipCallout } from "./verbs";

const MAX_NESTING = 250;
const MAX_REPEAT = 65535;
const MISSING_PAREN = "missing )";
const UNKNOWN_GROUP = "unknown kind of group after (*";
const NOT_A_CONDITION = "expected a look-around as the condition";
/** 10.46, which CFEngine 3.24 is built with. */
const PCRE2_VERSION = 1046;
const NOTHING_TO_REPEAT = "nothing to repeat";

function repeatNode(min: i32, max: i32): Node {
  const node = scanner.node(Kind.Repeat);
  node.min = min;
  node.max = max;
  return node;
}

function readCount(): i32 {
  if (scanner.isPcre2) scanner.skipBlanks();
  const count = scanner.number();
  if (scanner.isPcre2) scanner.skipBlanks();
  return count;
}

/** A brace that does not begin `{n}`, `{n,}` or `{n,m}`, or in PCRE2 `{,m}`, is an ordinary character. */
function parseCounts(): Node {
  const start = scanner.at++;
  let least = readCount();
  const most = scanner.accept(Char.Comma) ? readCount() : least;
  if (least < 0 && most >= 0 && scanner.isPcre2) least = 0;
  if (least < 0 || !scanner.accept(Char.CloseBrace)) {
    scanner.at = start;
    return NO_NODE;
  }
  if (max(least, most) > MAX_REPEAT) scanner.fail("a count is over the limit of 65535");
  if (most >= 0 && most < least) scanner.fail("counts are out of order");
  return repeatNode(least, most < 0 ? UNBOUNDED : most);
}

function parseQuantifier(): Node {
  if (scanner.quoting) return NO_NODE;
  if (scanner.accept(Char.Star)) return repeatNode(0, UNBOUNDED);
  if (scanner.accept(Char.Plus)) return repeatNode(1, UNBOUNDED);
  if (scanner.accept(Char.Question)) return repeatNode(0, 1);
  return scanner.peek() == Char.OpenBrace ? parseCounts() : NO_NODE;
}

function parseGreed(): Op {
  scanner.skipIgnored();
  if (!scanner.quoting && scanner.accept(Char.Plus)) return Op.PossessiveRun;
  const reversed = !scanner.quoting && scanner.accept(Char.Question);
  return reversed != scanner.has(Flag.Ungreedy) ? Op.LazyRun : Op.GreedyRun;
}

function withQuantifier(item: Node): Node {
  scanner.skipIgnored();
  const repeat = parseQuantifier();
  if (!repeat) return item;
  // PCRE writes `[[:<:]]` as `\b(?=\w)`, and only the look-around is repeated.
  if (item.kind == Kind.Assertion && (item.value == Assertion.WordStart || item.value == Assertion.WordEnd)) {
    if (repeat.min == 0) item.value = Assertion.WordBoundary;
    parseGreed();
    return item;
  }
  if (
    item.kind == Kind.Assertion || item.kind == Kind.Keep || item.kind == Kind.Fail || item.kind == Kind.Verb
  ) {
    return scanner.fail(NOTHING_TO_REPEAT);
  }
  repeat.child = item;
  repeat.value = parseGreed();
  return repeat;
}

/** Returns no node for a change of flags or a callout. */
function parseItem(depth: i32): Node {
  if (scanner.quoting) return characterNode(scanner.takeCharacter());
  if (scanner.accept(Char.OpenParen)) return parseGroup(depth + 1);
  return parseQuantifier() ? scanner.fail(NOTHING_TO_REPEAT) : parseAtom();
}

function isAtSequenceEnd(): bool {
  scanner.skipIgnored();
  const byte = scanner.peek();
  return byte == END || (!scanner.quoting && (byte == Char.Bar || byte == Char.CloseParen));
}

function parseSequence(depth: i32): Node {
  const sequence = scanner.node(Kind.Sequence);
  let last = NO_NODE;
  while (!isAtSequenceEnd()) {
    let item = parseItem(depth);
    if (!item) continue;
    item = withQuantifier(item);
    if (last) last.next = item;
    else sequence.child = item;
    last = item;
  }
  return sequence;
}

function parseAlternation(depth: i32, sharesNumbers: bool): Node {
  const alternation = scanner.node(Kind.Alternation);
  const groupBefore = scanner.lastGroup;
  let branch = parseSequence(depth);
  alternation.child = branch;
  while (scanner.accept(Char.Bar)) {
    const highestGroup = scanner.lastGroup;
    if (sharesNumbers) scanner.lastGroup = groupBefore;
    branch.next = parseSequence(depth);
    branch = branch.next;
    scanner.lastGroup = max(scanner.lastGroup, highestGroup);
  }
  return alternation;
}

/** Parses up to and including a group's closing parenthesis, where changes of flags end. */
function parseBody(depth: i32, sharesNumbers: bool = false): Node {
  const flags = scanner.flags;
  const body = parseAlternation(depth, sharesNumbers);
  scanner.expect(Char.CloseParen, MISSING_PAREN);
  scanner.flags = flags;
  return body;
}

function withBody(group: Node, depth: i32): Node {
  group.child = parseBody(depth);
  return group;
}

/** `(?>a+)` is `a++`, which needs no enclosure. */
function parseAtomic(depth: i32): Node {
  const group = withBody(scanner.node(Kind.Atomic), depth);
  const item = group.child.child.next ? NO_NODE : group.child.child.child;
  if (!item || item.next || item.kind != Kind.Repeat || item.value == Op.LazyRun) return group;
  if (item.child.kind != Kind.Byte && item.child.kind != Kind.Set) return group;
  item.value = Op.PossessiveRun;
  return group.child;
}

function parseLook(depth: i32, behind: bool, mark: i32): Node {
  const look = scanner.node(behind ? Kind.LookBehind : Kind.LookAhead);
  look.negated = mark == Char.Bang;
  look.isReentrant = mark == Char.Star;
  if (look.isReentrant) scanner.needsPcre2();
  scanner.lookDepth++;
  withBody(look, depth);
  scanner.lookDepth--;
  return look;
}

function parseLookAround(depth: i32): Node {
  const behind = scanner.peek() == Char.Less;
  const mark = scanner.peek(i32(behind));
  if (mark != Char.Equals && mark != Char.Bang && mark != Char.Star) return NO_NODE;
  scanner.at += 1 + i32(behind);
  return parseLook(depth, behind, mark);
}

/** The cursor is just past `(*`, at a name such as `pla:` or `positive_lookahead:`. */
function parseWordedGroup(depth: i32): Node {
  scanner.needsPcre2();
  if (scanner.acceptText("atomic:")) return parseAtomic(depth);
  if (scanner.acceptText("sr:") || scanner.acceptText("script_run:")) {
    return withBody(scanner.node(Kind.ScriptRun), depth);
  }
  if (scanner.acceptText("asr:") || scanner.acceptText("atomic_script_run:")) {
    const run = scanner.node(Kind.ScriptRun);
    run.child = withBody(scanner.node(Kind.Atomic), depth);
    return run;
  }
  let mark: i32 = Char.Equals;
  if (scanner.acceptText("nap") || scanner.acceptText("non_atomic_positive_")) mark = Char.Star;
  else if (scanner.acceptText("negative_") || scanner.accept(Char.n)) mark = Char.Bang;
  else if (!scanner.acceptText("positive_")) scanner.expect(Char.p, UNKNOWN_GROUP);
  const behind = scanner.acceptText("lb:") || scanner.acceptText("lookbehind:");
  if (!behind && !scanner.acceptText("la:") && !scanner.acceptText("lookahead:")) scanner.fail(UNKNOWN_GROUP);
  return parseLook(depth, behind, mark);
}

/** The cursor is just past `VERSION=` or `VERSION>=`. */
function parseVersionTest(orLater: bool): Node {
  scanner.needsPcre2();
  let version = 100 * scanner.number();
  if (scanner.accept(Char.Dot)) {
    const start = scanner.at;
    version += scanner.number() * (scanner.at - start == 1 ? 10 : 1);
  }
  scanner.expect(Char.CloseParen, MISSING_PAREN);
  const test = scanner.node(Kind.Version);
  test.negated = orLater ? PCRE2_VERSION < version : PCRE2_VERSION != version;
  return test;
}

function parseCondition(depth: i32): Node {
  if (scanner.acceptText("?C")) {
    skipCallout();
    scanner.expect(Char.OpenParen, NOT_A_CONDITION);
  }
  const mark = scanner.peek();
  if (scanner.accept(Char.Question) || scanner.accept(Char.Star)) {
    const look = mark == Char.Star ? parseWordedGroup(depth) : parseLookAround(depth);
    const isLook = look != NO_NODE && (look.kind == Kind.LookAhead || look.kind == Kind.LookBehind);
    return isLook && !look.isReentrant ? look : scanner.fail(NOT_A_CONDITION);
  }
  if (scanner.acceptText("VERSION>=")) return parseVersionTest(true);
  if (scanner.acceptText("VERSION=")) return parseVersionTest(false);
  if (scanner.acceptText("DEFINE)")) return scanner.node(Kind.Define);
  if (scanner.acceptText("R)")) return scanner.node(Kind.InCall, ANY_GROUP);
  if (scanner.acceptText("R&")) return parseReference(Kind.InCall, Char.CloseParen);
  if (scanner.accept(Char.R)) {
    if (isAtGroupNumber()) return parseReference(Kind.InCall, Char.CloseParen);
    scanner.at--;
  }
  const closer = closerOf(scanner.peek());
  if (closer) scanner.at++;
  const condition = parseReference(Kind.GroupIsSet, closer);
  scanner.expect(Char.CloseParen, MISSING_PAREN);
  return condition;
}

function parseConditional(depth: i32): Node {
  const conditional = scanner.node(Kind.Conditional);
  conditional.condition = parseCondition(depth);
  const otherwise = withBody(conditional, depth).child.child.next;
  if (otherwise && (otherwise.next != NO_NODE || conditional.condition.kind == Kind.Define)) {
    scanner.fail("a conditional group has too many branches");
  }
  return conditional;
}

function parseFlagGroup(depth: i32): Node {
  const outerFlags = scanner.flags;
  changeFlags();
  if (scanner.accept(Char.CloseParen)) return NO_NODE;
  scanner.expect(Char.Colon, "unknown flag or kind of group after (?");
  const body = parseBody(depth);
  scanner.flags = outerFlags;
  return body;
}

/** The cursor is just past `(?`. */
function parseSpecialGroup(depth: i32): Node {
  const look = parseLookAround(depth);
  if (look) return look;
  if (scanner.accept(Char.C)) {
    skipCallout();
    return NO_NODE;
  }
  if (scanner.accept(Char.Greater)) return parseAtomic(depth);
  if (scanner.accept(Char.OpenBracket)) return parseClassExpression();
  if (scanner.accept(Char.Bar)) return parseBody(depth, true);
  if (scanner.accept(Char.OpenParen)) return parseConditional(depth);
  if (scanner.accept(Char.Less) || scanner.acceptText("P<")) {
    return withBody(openNamedCapture(Char.Greater), depth);
  }
  if (scanner.accept(Char.Quote)) return withBody(openNamedCapture(Char.Quote), depth);
  if (scanner.acceptText("P=")) return parseReference(Kind.Reference, Char.CloseParen);
  if (scanner.acceptText("R)")) return scanner.node(Kind.Call, 0);
  if (isAtGroupNumber() || scanner.accept(Char.Ampersand) || scanner.acceptText("P>")) {
    return parseReference(Kind.Call, Char.CloseParen);
  }
  return parseFlagGroup(depth);
}

function parseGroup(depth: i32): Node {
  if (depth > MAX_NESTING) return scanner.fail("groups nest deeper than the limit of 250");
  if (scanner.accept(Char.Question)) return parseSpecialGroup(depth);
  if (scanner.peek() == Char.Star && (isLetter(scanner.peek(1)) || scanner.peek(1) == Char.Colon)) {
    scanner.at++;
    return scanner.peek() >= Char.a ? parseWordedGroup(depth) : parseVerb();
  }
  return scanner.has(Flag.NoAutoCapture) ? parseBody(depth) : withBody(openCapture(), depth);
}

export function parsePattern(): Node {
  parseSettings();
  const root = parseAlternation(0, false);
  if (scanner.peek() != END) scanner.fail("unmatched )");
  return root;
}
