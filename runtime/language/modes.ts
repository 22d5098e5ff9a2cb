/** Modes as policy writes them: "644", "+111" or "u+x,go-w". */
import { OutOfRange } from "./kinds.ts";

/** Bits to set and bits to clear. As in 3.21, and unlike `chmod`, clearing wins whatever the clauses' order. */
export interface ModeRule {
  readonly plus: number;
  readonly minus: number;
}

export const SET_USER_ID = 0o4000;
export const SET_GROUP_ID = 0o2000;
export const PRIVATE_FILE_MODE = 0o600;

const ALL_BITS = 0o7777;
const STICKY = 0o1000;
const NUMERIC_CLAUSE = /^[ugoa]*([-+=]?)([0-7]+)$/;
const SYMBOLIC_CLAUSE = /^([ugoa]*)([-+=])([rwxst]*)$/;
const BITS_OF_WHO: Record<string, number> = { u: 0o4700, g: 0o2070, o: 0o0007, a: ALL_BITS };
const BITS_OF_RIGHT: Record<string, number> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: STICKY };

function bitsOf(letters: string, table: Record<string, number>): number {
  return [...letters].reduce((bits, letter) => bits | table[letter], 0);
}

function ruleOf(operator: string, bits: number, reach: number): ModeRule {
  if (operator === "-") return { plus: 0, minus: bits };
  return { plus: bits, minus: operator === "+" ? 0 : reach & ~bits };
}

function parseClause(clause: string, mode: string): ModeRule {
  const numeric = NUMERIC_CLAUSE.exec(clause);
  if (numeric) return ruleOf(numeric[1], parseInt(numeric[2].slice(-4), 8), ALL_BITS);
  const [, who, operator, rights] = SYMBOLIC_CLAUSE.exec(clause) ?? [];
  if (operator === undefined || (who === "" && rights !== "t")) {
    throw new OutOfRange(`'${mode}' is not a mode such as "644" or "u+x,go-w": see '${clause}'`);
  }
  const reach = bitsOf(who, BITS_OF_WHO);
  return ruleOf(operator, bitsOf(rights, BITS_OF_RIGHT) & (reach | STICKY), reach);
}

export function parseMode(mode: string): ModeRule {
  const rules = mode.split(",").filter(Boolean).map((clause) => parseClause(clause, mode));
  return rules.reduce((a, b) => ({ plus: a.plus | b.plus, minus: a.minus | b.minus }), { plus: 0, minus: 0 });
}

export function applyMode({ plus, minus }: ModeRule, mode: number): number {
  return (mode | plus) & ~minus;
}

/** Lets whoever may read a directory enter it too. */
export function withSearchWhereReadable(mode: number): number {
  return mode | (mode & 0o444) >> 2;
}

export function octal(mode: number): string {
  return mode.toString(8).padStart(4, "0");
}
