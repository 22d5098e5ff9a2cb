/** Spares runs and splits the choices that the next instruction would refuse at once. */
import { setHas, setsOverlap } from "./byte_set";
import { ENTRY, Instruction, INSTRUCTION_SIZE, Op, Program } from "./program";

/** The first instruction from `from` on that does more than note the offset. */
function nextTest(program: Program, from: i32): Instruction {
  let at = from;
  while (program.instruction(at).op == Op.Save || program.instruction(at).op == Op.Close) {
    at += INSTRUCTION_SIZE;
  }
  return program.instruction(at);
}

function firstByteOf(program: Program, instruction: Instruction): i32 {
  if (instruction.op == Op.Byte) return instruction.operand;
  return instruction.op == Op.Literal ? <i32> load<u8>(program.data.start + instruction.operand) : -1;
}

function needsByteOfSet(instruction: Instruction): bool {
  const op = instruction.op;
  const isRun = op == Op.GreedyRun || op == Op.LazyRun || op == Op.PossessiveRun;
  return op == Op.Set || (isRun && instruction.min > 0);
}

function refineRun(program: Program, run: Instruction, next: Instruction): void {
  const data = program.data.start;
  run.nextByte = firstByteOf(program, next);
  const cannotStopEarly = run.nextByte >= 0
    ? !setHas(data + run.operand, run.nextByte)
    : needsByteOfSet(next) && !setsOverlap(data + run.operand, data + next.operand);
  if (cannotStopEarly) run.op = Op.PossessiveRun;
}

export function pruneChoices(program: Program): void {
  for (let at = ENTRY; at < program.code.size; at += INSTRUCTION_SIZE) {
    const instruction = program.instruction(at);
    if (instruction.op == Op.Split) {
      instruction.nextByte = firstByteOf(program, nextTest(program, instruction.target));
    } else if (instruction.op == Op.GreedyRun || instruction.op == Op.LazyRun) {
      refineRun(program, instruction, nextTest(program, at + INSTRUCTION_SIZE));
    }
  }
}
