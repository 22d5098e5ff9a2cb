/** Finds facts that hold of every match, so that the matcher can pass over texts and offsets unseen. */
import { isWordByte } from "../base/ascii";
import { addByte, isFullSet, isOneLetter, SET_SIZE } from "./byte_set";
import { findOpening, opening, OPENING_LENGTH } from "./opening";
import { Assertion, Program, Setting, Start, Strategy, UNBOUNDED } from "./program";
import { Kind, NO_NODE, Node } from "./tree";

/** Beyond this, finding the literal says little about where a match begins. */
const MAX_REACH = 64;

const wordBytes = memory.data(SET_SIZE);

let literalStart = NO_NODE;
let literalLength = 0;
/** The most bytes of a match that can come before it. */
let literalReach: i64 = 0;

/** Finds the longest row of bytes that `node` cannot match without. `reach` bytes at most precede `node`. */
function findRequiredLiteral(node: Node, reach: i64): void {
  const kind = node.kind;
  const isUnavoidable = kind == Kind.Sequence || kind == Kind.Capture || kind == Kind.Atomic ||
    (kind == Kind.LookAhead && !node.negated) || (kind == Kind.Alternation && !node.child.next) ||
    (kind == Kind.Repeat && node.min > 0);
  if (!isUnavoidable) return;
  let start = NO_NODE;
  let length = 0;
  for (let item = node.child; item; reach += item.maxLength, item = item.next) {
    if (item.kind != Kind.Byte) {
      length = 0;
      findRequiredLiteral(item, reach);
      continue;
    }
    if (length++ == 0) start = item;
    // On a tie the later row wins: the matcher soon looks at the earlier one anyway.
    if (length < literalLength) continue;
    literalStart = start;
    literalLength = length;
    literalReach = reach - length + 1;
  }
}

/** The item that every match begins with, within any plain groups. */
function leaderOf(node: Node): Node {
  const child = node.child;
  const leads = node.kind == Kind.Sequence || node.kind == Kind.Capture ||
    (node.kind == Kind.Alternation && !child.next);
  return leads && child != NO_NODE ? leaderOf(child) : node;
}

/** Locates the bytes that a failed attempt passes over: those of a leading run, or after `\b` a word. Or gives -1. */
function leadingRunOf(program: Program, leader: Node, hasReferences: bool): i32 {
  if (leader.kind == Kind.Assertion && leader.value == Assertion.WordBoundary) {
    for (let byte = 0; byte < 0x80; byte++) if (isWordByte(byte)) addByte(wordBytes, byte);
    return program.addData(wordBytes, SET_SIZE);
  }
  const isRun = leader.kind == Kind.Repeat && leader.max == UNBOUNDED && leader.child.kind == Kind.Set;
  return isRun && !hasReferences ? leader.child.value : -1;
}

/**
 * A leading `.*` that fails from one offset fails from every later one, unless something refers to what it
 * matched. That is so only if `skipsFreely`.
 */
function anchorOf(program: Program, node: Node, skipsFreely: bool): Start {
  const child = node.child;
  switch (node.kind) {
    case Kind.Assertion:
      if (node.value == Assertion.LineStart && program.hasPlainText) return Start.AtLineStart;
      return node.value == Assertion.TextStart || node.value == Assertion.SearchStart
        ? Start.AtSearchStart
        : Start.Anywhere;
    case Kind.Repeat:
      return skipsFreely && node.max == UNBOUNDED && child.kind == Kind.Set &&
          isFullSet(program.data.start + child.value)
        ? Start.AtSearchStart
        : Start.Anywhere;
    case Kind.Sequence:
    case Kind.Capture:
      return child ? anchorOf(program, child, skipsFreely) : Start.Anywhere;
    case Kind.Alternation:
      return sharedAnchorOf(program, child, skipsFreely);
  }
  return Start.Anywhere;
}

function sharedAnchorOf(program: Program, firstBranch: Node, skipsFreely: bool): Start {
  const anchor = anchorOf(program, firstBranch, skipsFreely);
  for (let branch = firstBranch.next; branch; branch = branch.next) {
    if (anchorOf(program, branch, skipsFreely) != anchor) return Start.Anywhere;
  }
  return anchor;
}

function storeRequiredLiteral(program: Program, root: Node): void {
  literalLength = 0;
  findRequiredLiteral(root, 0);
  program.literal = program.data.size;
  program.literalLength = literalLength;
  let byte = literalStart;
  for (let i = 0; i < literalLength; i++, byte = byte.next) program.data.pushByte(byte.value);
}

function isAllBytes(sequence: Node): bool {
  for (let item = sequence.child; item; item = item.next) if (item.kind != Kind.Byte) return false;
  return true;
}

export function addPrefilters(program: Program, root: Node, hasReferences: bool): void {
  if (program.has(Setting.Accepts | Setting.TriesEveryStart)) return;
  const isOrdinary = program.hasPlainText && !program.has(Setting.HasVerbs);
  program.minLength = root.minLength;
  program.start = anchorOf(program, root, isOrdinary && !hasReferences);
  if (isOrdinary) program.leadingRun = leadingRunOf(program, leaderOf(root), hasReferences);
  storeRequiredLiteral(program, root);
  if (isOrdinary && literalLength > 0 && literalStart == root.child.child) {
    program.start = Start.AtLiteral;
    if (isAllBytes(root.child)) program.strategy = Strategy.Literal;
  } else if (program.start == Start.Anywhere && root.minLength > 0) {
    findOpening(program, root);
    // PCRE passes over a verb only on its way to one certain letter.
    if (program.has(Setting.HasVerbs) && !isOneLetter(opening)) return;
    program.openingLength = isOrdinary ? min(root.minLength, OPENING_LENGTH) : 1;
    program.opening = program.addData(opening, program.openingLength * SET_SIZE);
    program.start = Start.AtFirstByte;
    if (isOrdinary && literalLength > 0 && literalReach <= MAX_REACH) {
      program.literalReach = <i32> literalReach;
    }
  }
}
