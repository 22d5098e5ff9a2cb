/**
 * Compiles a class expression to short-circuit code.
 *
 *     or = and { ("|" | "||") and }      not     = ["!"] operand
 *     and = not { ("." | "&") not }      operand = name | "(" or ")"
 */
import { Char, isSpace, isWordByte, spells } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { clearProblem, hasProblem, reportProblem } from "../base/problem";
import { ClassTable, internClass, Step, STEP_BITS } from "./table";

const MAX_NESTING = 1000;
const END = -1;

let table = changetype<ClassTable>(0);
let text: usize = 0;
let textLength = 0;
let at = 0;
let home: usize = 0;
/** 0 in the default namespace. */
let homeLength = 0;
const key = new Buffer();

/** The next byte that is not white space, which counts for nothing even inside a name. */
function peek(): i32 {
  for (; at < textLength; at++) {
    const byte = <i32> load<u8>(text + at);
    if (byte > Char.Space || !isSpace(byte)) return byte;
  }
  return END;
}

function accept(byte: i32): bool {
  if (peek() != byte) return false;
  at++;
  return true;
}

function emit(step: Step, operand: i32 = 0): void {
  table.code.pushWord(operand << STEP_BITS | step);
}

/** Points a chain of jumps, linked through their operands, at the end of the code. */
function land(lastJump: i32, step: Step): void {
  const code = table.code;
  for (let jump = lastJump; jump;) {
    const earlier = code.word(jump) >>> STEP_BITS;
    code.setWord(jump, code.wordCount << STEP_BITS | step);
    jump = earlier;
  }
}

function isNameByte(byte: i32): bool {
  return isWordByte(byte) || byte == Char.Colon || byte == Char.OpenBracket || byte == Char.CloseBracket;
}

function rejectSpacedNames(): void {
  if (!isWordByte(load<u8>(text + at - 1))) return;
  let next = at;
  while (next < textLength && (load<u8>(text + next) == Char.Space || load<u8>(text + next) == Char.Tab)) {
    next++;
  }
  if (next > at && next < textLength && isWordByte(load<u8>(text + next))) {
    reportProblem("class names can't be separated by whitespace without an intervening operator", at);
  }
}

/** Appends the name at the cursor to `key`, and returns the offset in `key` of its first colon, or -1. */
function readName(): i32 {
  let colon = -1;
  for (let byte = peek(); isNameByte(byte); byte = peek()) {
    if (byte == Char.Colon && colon < 0) colon = key.size;
    store<u8>(key.extend(1), byte);
    if (++at < textLength && load<u8>(text + at) <= <u8> Char.Space) rejectSpacedNames();
  }
  return colon;
}

/** Emits a step on the class that `key` names from offset `from` on. */
function emitClass(step: Step, from: i32): void {
  emit(step, internClass(table, key.start + from, key.size - from));
}

function compileQualified(start: i32, colon: i32): void {
  const prefix = key.start + start;
  const prefixLength = colon - start;
  const bare = colon + 1;
  if (spells(prefix, prefixLength, "default") || spells(key.start + bare, key.size - bare, "any")) {
    emitClass(Step.Test, bare);
    return;
  }
  emitClass(Step.Test, start);
  if (homeLength && prefixLength == homeLength && memory.compare(prefix, home, homeLength) == 0) {
    emitClass(Step.OrEverywhere, bare);
  }
}

function compileName(): void {
  const start = homeLength ? homeLength + 1 : 0;
  key.size = start;
  const colon = readName();
  const name = key.start + start;
  const length = key.size - start;
  if (length == 0) reportProblem("expected a class name or '('", at);
  else if (colon >= 0) compileQualified(start, colon);
  else if (spells(name, length, "true")) emit(Step.Constant, 1);
  else if (spells(name, length, "false")) emit(Step.Constant, 0);
  else {
    emitClass(Step.Test, 0);
    if (homeLength) emitClass(Step.OrEverywhere, start);
  }
}

function compileNot(depth: i32): void {
  const negated = accept(Char.Bang);
  if (!accept(Char.OpenParen)) compileName();
  else if (depth == MAX_NESTING) reportProblem("parentheses nest deeper than the limit of 1000", at - 1);
  else {
    compileOr(depth + 1);
    if (!accept(Char.CloseParen)) reportProblem("expected an operator or ')'", at);
  }
  if (negated) emit(Step.Not);
}

function compileAnd(depth: i32): void {
  let lastJump = 0;
  compileNot(depth);
  while (!hasProblem() && (accept(Char.Dot) || accept(Char.Ampersand))) {
    emit(Step.JumpIfFalse, lastJump);
    lastJump = table.code.wordCount - 1;
    compileNot(depth);
  }
  if (!hasProblem()) land(lastJump, Step.JumpIfFalse);
}

function compileOr(depth: i32): void {
  let lastJump = 0;
  compileAnd(depth);
  while (!hasProblem() && accept(Char.Bar)) {
    accept(Char.Bar);
    emit(Step.JumpIfTrue, lastJump);
    lastJump = table.code.wordCount - 1;
    compileAnd(depth);
  }
  if (!hasProblem()) land(lastJump, Step.JumpIfTrue);
}

/**
 * `source` holds the namespace (nothing for the default one) and then the expression. Returns the entry of
 * the code, or -1 after reporting a problem. Unless `strict`, text after a whole expression is ignored.
 */
export function compileClasses(
  target: ClassTable,
  source: usize,
  length: i32,
  namespaceLength: i32,
  strict: bool,
): i32 {
  table = target;
  home = source;
  homeLength = namespaceLength;
  text = source + namespaceLength;
  textLength = length - namespaceLength;
  at = 0;
  key.size = 0;
  key.pushBytes(home, homeLength);
  key.pushByte(Char.Colon);
  clearProblem();

  const entry = table.code.wordCount;
  compileOr(0);
  if (strict && peek() != END) reportProblem("expected an operator", at);
  emit(Step.End);
  if (!hasProblem()) return entry;
  table.code.size = entry << 2;
  return -1;
}
