import { Buffer } from "../base/buffer";
import { Names } from "../base/names";

/** Code acts on one truth value. A word holds the operation in its low bits and the operand above them. */
export const enum Step {
  End,
  /** Loads the bit of the class that the operand numbers. */
  Test,
  /** Also accepts that class if it is visible from every namespace. */
  OrEverywhere,
  Constant,
  Not,
  /** The operand is the index of the word to go on from. */
  JumpIfTrue,
  JumpIfFalse,
}

export const STEP_BITS = 3;
const STEP_MASK = (1 << STEP_BITS) - 1;

function bit(bits: Buffer, id: i32): bool {
  return (bits.word(id >> 5) >> id & 1) != 0;
}

function setBit(bits: Buffer, id: i32, on: bool): void {
  bits.setWord(id >> 5, bits.word(id >> 5) & ~(1 << id) | i32(on) << id);
}

@unmanaged
export class ClassTable {
  names: Names = new Names();
  defined: Buffer = new Buffer();
  everywhere: Buffer = new Buffer();
  code: Buffer = new Buffer();
}

export function newClassTable(): ClassTable {
  return new ClassTable();
}

export function disposeClassTable(table: ClassTable): void {
  table.names.dispose();
  table.defined.dispose();
  table.everywhere.dispose();
  table.code.dispose();
  heap.free(changetype<usize>(table));
}

export function internClass(table: ClassTable, text: usize, length: i32): i32 {
  const id = table.names.intern(text, length);
  if (id >> 5 == table.defined.wordCount) {
    table.defined.pushWord(0);
    table.everywhere.pushWord(0);
  }
  return id;
}

export function classNames(table: ClassTable): Names {
  return table.names;
}

export function setClass(table: ClassTable, id: i32, on: bool, everywhere: bool): void {
  if (<u32> id >= <u32> table.names.count) unreachable();
  setBit(table.defined, id, on);
  setBit(table.everywhere, id, on && everywhere);
}

export function hasClass(table: ClassTable, id: i32): bool {
  return <u32> id < <u32> table.names.count && bit(table.defined, id);
}

export function evaluateClasses(table: ClassTable, entry: i32): bool {
  const code = table.code;
  let value = false;
  let at = entry;
  for (let word = code.word(at++); word != Step.End; word = code.word(at++)) {
    const operand = word >>> STEP_BITS;
    switch (word & STEP_MASK) {
      case Step.Test:
        value = bit(table.defined, operand);
        break;
      case Step.OrEverywhere:
        value = value || bit(table.everywhere, operand);
        break;
      case Step.Constant:
        value = operand != 0;
        break;
      case Step.Not:
        value = !value;
        break;
      case Step.JumpIfTrue:
        if (value) at = operand;
        break;
      case Step.JumpIfFalse:
        if (!value) at = operand;
    }
  }
  return value;
}

/** The class that the word at `index` tests; -1 if it does something else, -2 if it ends its expression. */
export function classTestedAt(table: ClassTable, index: i32): i32 {
  const word = table.code.word(index);
  if (word == Step.End) return -2;
  return (word & STEP_MASK) == Step.Test ? word >>> STEP_BITS : -1;
}
