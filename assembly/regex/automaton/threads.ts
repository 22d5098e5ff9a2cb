/**
 * A thread is one way through an NFA. Its spot is the address of its next instruction and, above that, one more
 * than the byte that it remembers for a back-reference.
 */
import { toLower } from "../../base/ascii";
import { Buffer } from "../../base/buffer";
import { setHas } from "../byte_set";
import { FAIL, Folding, Instruction, Op, Program } from "../program";

const ADDRESS_BITS = 20;
/** Beyond this, one transition would take too long. */
const MAX_THREADS = 256;

/** Counts what has gone into the table of states since it was last emptied. */
export let work = 0;
export const MAX_WORK = 1 << 25;
let lastMark = 0;

export function addWork(amount: i32): void {
  work += amount;
}

export function forgetWork(): void {
  work = 0;
}

export function stepAt(nfa: Program, spot: i32): Instruction {
  return nfa.instruction(spot & (1 << ADDRESS_BITS) - 1);
}

/** Threads that differ only in a byte that neither will need become one. */
export function moveTo(nfa: Program, spot: i32, address: i32): i32 {
  return nfa.instruction(address).needsMemory ? spot & -1 << ADDRESS_BITS | address : address;
}

function takes(nfa: Program, step: Instruction, remembered: i32, byte: i32): bool {
  if (step.op == Op.Byte) return step.operand == byte;
  if (step.op == Op.Set) return setHas(nfa.data.start + step.operand, byte);
  if (step.op != Op.Reference) return false;
  return step.operand == Folding.None ? remembered == byte : toLower(remembered) == toLower(byte);
}

/** The spot after `byte`, or FAIL. */
export function moveOver(nfa: Program, spot: i32, byte: i32): i32 {
  const step = stepAt(nfa, spot);
  if (byte > 0xff || !takes(nfa, step, (spot >> ADDRESS_BITS) - 1, byte)) return FAIL;
  return moveTo(nfa, step.remembers ? byte + 1 << ADDRESS_BITS : spot, step.target);
}

/** The threads that one walk through an NFA has met. */
@unmanaged
export class Visits {
  private mark: i32 = 0;
  /** The spot and looks of each that a mark on its instruction cannot stand for. */
  private others: Buffer = new Buffer();

  begin(): void {
    this.mark = ++lastMark;
    this.others.size = 0;
  }

  /** Whether the thread can do anything that an earlier one cannot. */
  add(nfa: Program, spot: i32, looks: i32): bool {
    const step = stepAt(nfa, spot);
    work++;
    if (spot >> ADDRESS_BITS == 0) {
      if (step.visit == this.mark) return false;
      if (looks == 0) {
        step.visit = this.mark;
        return true;
      }
    }
    const others = this.others;
    if (others.wordCount == 2 * MAX_THREADS) work = MAX_WORK + 1;
    if (work > MAX_WORK) return false;
    work += others.wordCount >> 3;
    for (let i = 0; i < others.wordCount; i += 2) {
      if (others.word(i) == spot && others.word(i + 1) == looks) return false;
    }
    others.pushWord(spot);
    others.pushWord(looks);
    return true;
  }
}
