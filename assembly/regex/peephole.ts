/** Spares runs and splits the choices that what follows them would refuse at once. */
import { isWordByte } from "../base/ascii";
import { addByte, addSet, clearSet, isFullSet, SET_SIZE, setHas, setsOverlap } from "./byte_set";
import { Assertion, ENTRY, FAIL, Instruction, INSTRUCTION_SIZE, Op, Program, Setting } from "./program";

const MAX_LOOKED_AT = 48;

const firstBytes = memory.data(SET_SIZE);
let lookedAt = 0;

/** Gathers the bytes of which the code at `from` needs one at once. False if it may do with none of them. */
function addFirstBytes(program: Program, from: i32): bool {
  for (let at = from; ++lookedAt < MAX_LOOKED_AT; at += INSTRUCTION_SIZE) {
    const next = program.instruction(at);
    const op = next.op;
    if (op == Op.Byte || op == Op.Literal) {
      addByte(firstBytes, op == Op.Byte ? next.operand : <i32> load<u8>(program.data.start + next.operand));
      return true;
    }
    if (op == Op.Set || op == Op.GreedyRun || op == Op.LazyRun || op == Op.PossessiveRun) {
      addSet(firstBytes, program.data.start + next.operand);
      if (op == Op.Set || next.min > 0) return true;
    } else if (op == Op.Jump) return addFirstBytes(program, next.target);
    else if (op == Op.Enter && !program.has(Setting.HasVerbs)) {
      const exit = program.instruction(next.operand);
      if (exit.op == Op.Commit) continue;
      if (exit.op == Op.Rewind && next.target == FAIL) at = next.operand;
      else if (exit.op == Op.Abandon && exit.target == FAIL) return addFirstBytes(program, next.target);
      else break;
    } else if (op == Op.Split) {
      return addFirstBytes(program, next.target) && addFirstBytes(program, next.alternative);
    } else if (op != Op.Save && op != Op.Overwrite && op != Op.Close && op != Op.Assert) break;
  }
  return false;
}

function noteFirstBytes(program: Program, instruction: Instruction, from: i32): bool {
  clearSet(firstBytes);
  lookedAt = 0;
  if (!addFirstBytes(program, from) || isFullSet(firstBytes)) return false;
  instruction.nextBytes = program.addData(firstBytes, SET_SIZE);
  return true;
}

/**
 * If `\b` and a word follow the run, it cannot end on a byte of a word. Locates those, or gives 0.
 * A greedy run that is given them answers for the `\b` too.
 */
function bytesNotToEndOn(program: Program, next: Instruction): i32 {
  if (next.op != Op.Assert || next.operand != Assertion.WordBoundary || !program.hasPlainText) return 0;
  for (let byte = 0; byte < 256; byte++) {
    if (isWordByte(byte)) addByte(firstBytes, byte);
    else if (setHas(firstBytes, byte)) return 0;
  }
  return program.addData(firstBytes, SET_SIZE);
}

export function pruneChoices(program: Program): void {
  for (let at = ENTRY; at < program.code.size; at += INSTRUCTION_SIZE) {
    const instruction = program.instruction(at);
    if (instruction.op == Op.Split) noteFirstBytes(program, instruction, instruction.target);
    if (instruction.op != Op.GreedyRun && instruction.op != Op.LazyRun) continue;
    if (!noteFirstBytes(program, instruction, at + INSTRUCTION_SIZE)) continue;
    if (!setsOverlap(program.data.start + instruction.operand, firstBytes)) instruction.op = Op.PossessiveRun;
    else if (instruction.op == Op.GreedyRun) {
      instruction.alternative = bytesNotToEndOn(program, program.instruction(at + INSTRUCTION_SIZE));
    }
  }
}
