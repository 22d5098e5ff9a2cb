/**
 * Follows the module's automaton over a short text where it lies. Copying the text in costs more than matching it,
 * and most texts are ruled out long before their end.
 */
import { core, memoryBytes, type Pointer } from "./core.ts";

interface WalkExports {
  beginWalk(program: Pointer, length: number): Pointer;
  extendWalk(program: Pointer, state: Pointer, column: number): Pointer;
}

// As in assembly/regex/automaton/dfa.ts.
const UNKNOWN = 1;
const MATCHED = 2;
const TAGS = 15;
const EDGE = 256;

/** Beyond this, the module's copy and its search for a literal are quicker. */
const LONGEST_TEXT = 96;

let words: Int32Array = new Int32Array(0);

/** Whether the first match is the whole text, if the automaton can tell. */
export function walkWhole(program: Pointer, text: string): boolean | undefined {
  const { length } = text;
  if (length > LONGEST_TEXT) return undefined;
  const wasm = core<WalkExports>();
  let state = wasm.beginWalk(program, length);
  for (let at = 0; (state & TAGS) === 0; at++) {
    if (words.length === 0) words = new Int32Array(memoryBytes().buffer);
    const table = words;
    let column = EDGE;
    for (; at < length; at++) {
      const byte = text.charCodeAt(at) & 0xff;
      // A final newline has a column of its own.
      if (byte === 0x0a) return undefined;
      const next = table[(state >>> 2) + byte];
      if (next & TAGS) {
        column = byte;
        break;
      }
      state = next;
    }
    const next = table[(state >>> 2) + column];
    state = next & UNKNOWN ? wasm.extendWalk(program, state, column) : next;
  }
  return state & UNKNOWN ? undefined : (state & MATCHED) !== 0;
}
