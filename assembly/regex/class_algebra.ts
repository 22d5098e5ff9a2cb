/** Parses `(?[...])`, a class made of others by set operations, into look-aheads and alternatives. */
import { Char } from "../base/ascii";
import { parseBrackets, parseLoneMember } from "./brackets";
import { beginClass, endClass } from "./members";
import { Flag, scanner } from "./scanner";
import { Kind, Node } from "./tree";

/** Each operation deepens the tree, and an exclusive or doubles it. */
const MAX_OPERATIONS = 100;
let operations = 0;

function wrap(kind: Kind, child: Node): Node {
  const node = scanner.node(kind);
  node.child = child;
  return node;
}

/** The operands are wrapped, since one may be used twice. */
function pair(kind: Kind, first: Node, second: Node): Node {
  const node = wrap(kind, wrap(Kind.Sequence, first));
  node.child.next = wrap(Kind.Sequence, second);
  return node;
}

function restricted(members: Node, by: Node, negated: bool): Node {
  const look = wrap(Kind.LookAhead, wrap(Kind.Alternation, wrap(Kind.Sequence, by)));
  look.negated = negated;
  return pair(Kind.Sequence, look, members);
}

function acceptMark(mark: i32): bool {
  while (scanner.acceptSpace()) continue;
  if (!scanner.accept(mark)) return false;
  if (++operations > MAX_OPERATIONS) scanner.fail("a class is over the limit of 100 operations");
  return true;
}

function parseOperand(): Node {
  if (acceptMark(Char.Bang)) {
    beginClass();
    const anything = endClass(true);
    return restricted(anything, parseOperand(), true);
  }
  if (acceptMark(Char.OpenParen)) return parseUnion(Char.CloseParen);
  const first = scanner.peek();
  if (first == Char.Backslash || (first == Char.OpenBracket && scanner.peek(1) == Char.Colon)) {
    return parseLoneMember();
  }
  return scanner.accept(Char.OpenBracket) ? parseBrackets() : scanner.fail("expected a class as an operand");
}

function parseIntersection(): Node {
  let left = parseOperand();
  while (acceptMark(Char.Ampersand)) left = restricted(left, parseOperand(), false);
  return left;
}

function parseUnion(closer: i32): Node {
  let left = parseIntersection();
  while (true) {
    if (acceptMark(Char.Plus) || acceptMark(Char.Bar)) {
      left = pair(Kind.Alternation, left, parseIntersection());
    } else if (acceptMark(Char.Minus)) left = restricted(left, parseIntersection(), true);
    else if (acceptMark(Char.Caret)) {
      const right = parseIntersection();
      left = pair(Kind.Alternation, restricted(left, right, true), restricted(right, left, true));
    } else break;
  }
  scanner.expect(closer, "expected an operator or the end of the class");
  return left;
}

/** The cursor is just past `(?[`. */
export function parseClassExpression(): Node {
  const flags = scanner.flags;
  scanner.needsPcre2();
  scanner.flags |= Flag.ExtendedInClasses;
  operations = 0;
  const node = parseUnion(Char.CloseBracket);
  scanner.expect(Char.CloseParen, "missing )");
  scanner.flags = flags;
  return node;
}
