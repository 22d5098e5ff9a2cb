/**
 * Compiles a class expression to short-circuit code.
 *
 *     or = and { ("|" | "||") and }      not     = ["!"] operand
 *     and = not { ("." | "&") not }      operand = name | "(" or ")"
 */
import { Char, isSpace, isWordByte, spells } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { clearProblem, hasProblem, reportProblem } from "../base/problem";
import { ClassTable, evaluateClasses, internClass, Step, STEP_BITS } from "./table";

const MAX_NESTING = 1000;
const END = -1;

/** Absent when only the syntax is being checked. */
let table = changetype<ClassTable>(0);
let text: usize = 0;
let textLength = 0;
let at = 0;
/** The byte at `at`, which is never white space. */
let current = END;
let home: usize = 0;
/** 0 in the default namespace. */
let homeLength = 0;
const key = new Buffer();

/** White space counts for nothing, even inside a name. */
function moveTo(offset: i32): void {
  let next = offset;
  while (next < textLength && isSpace(load<u8>(text + next))) next++;
  at = next;
  current = next < textLength ? <i32> load<u8>(text + next) : END;
}

function accept(byte: i32): bool {
  if (current != byte) return false;
  moveTo(at + 1);
  return true;
}

/** Returns the index of the new word. */
function emit(step: Step, operand: i32 = 0): i32 {
  if (!table) return 0;
  table.code.pushWord(operand << STEP_BITS | step);
  return table.code.wordCount - 1;
}

/** Points a chain of jumps, linked through their operands, at the end of the code. */
function land(lastJump: i32, step: Step): void {
  for (let jump = lastJump; jump;) {
    const code = table.code;
    const earlier = code.word(jump) >>> STEP_BITS;
    code.setWord(jump, code.wordCount << STEP_BITS | step);
    jump = earlier;
  }
}

function isNameByte(byte: i32): bool {
  return isWordByte(byte) || byte == Char.Colon || byte == Char.OpenBracket || byte == Char.CloseBracket;
}

function endOfWord(from: i32): i32 {
  if (from + 16 <= textLength) {
    const bytes = v128.load(text + from);
    const letters = i8x16.lt_u(
      i8x16.sub(v128.or(bytes, i8x16.splat(0x20)), i8x16.splat(0x61)),
      i8x16.splat(26),
    );
    const digits = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x30)), i8x16.splat(10));
    const length = ctz(~i8x16.bitmask(v128.or(v128.or(letters, digits), i8x16.eq(bytes, i8x16.splat(0x5f)))));
    if (length < 16) return from + length;
  }
  let end = from;
  while (end < textLength && isWordByte(load<u8>(text + end))) end++;
  return end;
}

function isBlank(from: i32, end: i32): bool {
  for (let i = from; i < end; i++) {
    if (<i32> load<u8>(text + i) != Char.Space && <i32> load<u8>(text + i) != Char.Tab) return false;
  }
  return end > from;
}

/** Appends the name at the cursor to `key`, and returns the offset in `key` of its first colon, or -1. */
function readName(): i32 {
  let colon = -1;
  while (isNameByte(current)) {
    const byte = current;
    const end = at + 1;
    if (byte == Char.Colon && colon < 0) colon = key.size;
    key.pushByte(byte);
    moveTo(end);
    if (isWordByte(byte) && isWordByte(current) && isBlank(end, at)) {
      reportProblem("class names can't be separated by whitespace without an intervening operator", end);
    }
  }
  return colon;
}

function emitClass(step: Step, name: usize, length: i32): void {
  if (table) emit(step, internClass(table, name, length));
}

function compileQualified(name: usize, length: i32, prefixLength: i32): void {
  const bare = name + prefixLength + 1;
  const bareLength = length - prefixLength - 1;
  if (spells(name, prefixLength, "default") || spells(bare, bareLength, "any")) {
    return emitClass(Step.Test, bare, bareLength);
  }
  emitClass(Step.Test, name, length);
  if (homeLength && prefixLength == homeLength && memory.compare(name, home, homeLength) == 0) {
    emitClass(Step.OrEverywhere, bare, bareLength);
  }
}

/** In a namespace, `name` must lie in `key`, after the prefix. */
function compileUnqualified(name: usize, length: i32): void {
  const first = <i32> load<u8>(name);
  if (first == Char.t && spells(name, length, "true")) emit(Step.Constant, 1);
  else if (first == Char.f && spells(name, length, "false")) emit(Step.Constant, 0);
  else if (homeLength == 0) emitClass(Step.Test, name, length);
  else {
    emitClass(Step.Test, key.start, key.size);
    emitClass(Step.OrEverywhere, name, length);
  }
}

/** A fast path that copies nothing, for a name that is one word in the default namespace. */
function compiledPlainName(): bool {
  const start = at;
  const end = endOfWord(start);
  if (homeLength || end == start) return false;
  moveTo(end);
  const isWhole = !isNameByte(current);
  if (isWhole) compileUnqualified(text + start, end - start);
  else moveTo(start);
  return isWhole;
}

function compileName(): void {
  if (compiledPlainName()) return;
  const start = homeLength + 1;
  key.size = start;
  const colon = readName();
  if (key.size == start) reportProblem("expected a class name or '('", at);
  else if (colon >= 0) compileQualified(key.start + start, key.size - start, colon - start);
  else compileUnqualified(key.start + start, key.size - start);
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
    lastJump = emit(Step.JumpIfFalse, lastJump);
    compileNot(depth);
  }
  if (!hasProblem()) land(lastJump, Step.JumpIfFalse);
}

function compileOr(depth: i32): void {
  let lastJump = 0;
  compileAnd(depth);
  while (!hasProblem() && accept(Char.Bar)) {
    accept(Char.Bar);
    lastJump = emit(Step.JumpIfTrue, lastJump);
    compileAnd(depth);
  }
  if (!hasProblem()) land(lastJump, Step.JumpIfTrue);
}

function translate(target: ClassTable, source: usize, length: i32, namespaceLength: i32): void {
  table = target;
  home = source;
  homeLength = namespaceLength;
  text = source + namespaceLength;
  textLength = length - namespaceLength;
  key.size = 0;
  if (homeLength) key.pushBytes(home, homeLength);
  key.pushByte(Char.Colon);
  clearProblem();
  moveTo(0);
  compileOr(0);
  emit(Step.End);
}

/**
 * `source` holds the namespace (nothing for the default one) and then the expression, after which any text
 * is ignored. Returns the entry of the code, or -1 after reporting a problem.
 */
export function compileClasses(target: ClassTable, source: usize, length: i32, namespaceLength: i32): i32 {
  const entry = target.code.wordCount;
  translate(target, source, length, namespaceLength);
  if (!hasProblem()) return entry;
  target.code.size = entry << 2;
  return -1;
}

/** Like `compileClasses`, but evaluates the code and keeps none of it. Returns 1, 0, or -1 after a problem. */
export function testClasses(target: ClassTable, source: usize, length: i32, namespaceLength: i32): i32 {
  const entry = compileClasses(target, source, length, namespaceLength);
  if (entry < 0) return entry;
  target.code.size = entry << 2;
  return i32(evaluateClasses(target, entry));
}

/** Whether the text is one expression and no more. If not, a problem has been reported. */
export function isClassExpression(source: usize, length: i32): bool {
  translate(changetype<ClassTable>(0), source, length, 0);
  if (current != END) reportProblem("expected an operator", at);
  return !hasProblem();
}
