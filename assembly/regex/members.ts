/** Gathers the members of the class being parsed, and makes the cheapest node that matches them. */
import { Char } from "../base/ascii";
import { Buffer } from "../base/buffer";
import { addByte, addOtherCases, addRange, addSet, clearSet, invertSet, SET_SIZE } from "./byte_set";
import { isAmong, storeMembers, WITH_PROPERTY, WITHOUT_PROPERTY } from "./character_class";
import { Folding, Setting } from "./program";
import { Flag, scanner } from "./scanner";
import { Kind, Node } from "./tree";

const bytes = memory.data(SET_SIZE);
/** The characters and ranges among the members: only they take their other case. */
const spelledOut = memory.data(SET_SIZE);
/** The members that a set of bytes cannot answer for. */
const others = new Buffer();

function addOther(first: i32, last: i32): void {
  others.pushWord(first);
  others.pushWord(last);
}

function foldsUnicode(): bool {
  return scanner.has(Flag.Caseless) && scanner.program.has(Setting.Utf | Setting.Ucp);
}

export function beginClass(): void {
  clearSet(bytes);
  clearSet(spelledOut);
  others.size = 0;
}

export function addCharacters(first: i32, last: i32): void {
  if (first == Char.Newline || first == Char.Return) scanner.program.settings |= Setting.SpellsNewline;
  addRange(spelledOut, first, min(last, 0xff));
  if (foldsUnicode() || (last > 0x7f && scanner.isUtf)) addOther(first, last);
}

export function addProperty(property: i32, negated: bool): void {
  addOther(negated ? WITHOUT_PROPERTY : WITH_PROPERTY, property);
}

/** Adds a set of ASCII characters, or all that are outside it. `set` is spoilt. */
export function addNamedSet(set: usize, negated: bool): void {
  if (negated) invertSet(set);
  addSet(bytes, set);
  if (negated && scanner.isUtf) addProperty(scanner.property(":ascii"), true);
}

export function endClass(negated: bool): Node {
  const folding = foldsUnicode() ? scanner.folding : Folding.None;
  if (scanner.has(Flag.Caseless)) addOtherCases(spelledOut);
  addSet(bytes, spelledOut);
  for (let code = scanner.isUtf ? 0x7f : 0xff; code >= 0 && others.size > 0; code--) {
    if (isAmong(others.start, others.size, folding, code)) addByte(bytes, code);
  }
  if (negated) invertSet(bytes);
  if (!scanner.isUtf) return scanner.setNode(bytes);
  // The second half of a set holds the bytes above 127.
  memory.fill(bytes + SET_SIZE / 2, 0, SET_SIZE / 2);
  const node = scanner.setNode(bytes);
  if (others.size == 0 && !negated) return node;
  node.kind = Kind.Character;
  storeMembers(scanner.program.data, others, negated, folding);
  return node;
}
