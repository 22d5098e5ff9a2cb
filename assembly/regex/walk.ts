/** Lets the host follow an automaton over a text that is not in this memory. See wasm-core/regex_walk.ts. */
import { Side } from "./assertions";
import { follow, Mode, startState, Tag } from "./automaton/dfa";
import { automatonFor, giveUpAutomaton } from "./match";
import { Program } from "./program";

/** The first state of a whole match, or Tag.Unknown if no automaton can decide that. */
export function beginWalk(program: Program, length: i32): usize {
  const nfa = automatonFor(program, length);
  return nfa && nfa.isExact ? startState(nfa, Mode.Whole, Side.Edge) : Tag.Unknown;
}

/** Works out a transition that the table lacks. */
export function extendWalk(program: Program, state: usize, column: i32): usize {
  const next = follow(changetype<Program>(program.nfa), state, column);
  if (next & Tag.Unknown) giveUpAutomaton(program);
  return next;
}
