/** Works out which bytes a match can have in each of its first few places. */
import { addByte, addRange, addSet, fillSet, SET_SIZE } from "./byte_set";
import { Program } from "./program";
import { Kind, Node } from "./tree";

export const OPENING_LENGTH = 4;
const ALL_PLACES = (1 << OPENING_LENGTH) - 1;

/** A set for each place. */
export const opening = memory.data(OPENING_LENGTH * SET_SIZE);
/** Nested repeats multiply the visits. */
let visitsLeft = 0;

function addLeaf(program: Program, node: Node, places: i32): i32 {
  const isOneByte = node.kind == Kind.Byte || node.kind == Kind.Set;
  const first = ctz(places);
  for (let place = first; place < OPENING_LENGTH; place++) {
    const set = opening + place * SET_SIZE;
    if (isOneByte && !(places >> place & 1)) continue;
    if (node.kind == Kind.Byte) addByte(set, node.value);
    else if (isOneByte) addSet(set, program.data.start + node.value);
    else if (node.kind == Kind.Character && place == first) {
      addSet(set, program.data.start + node.value);
      addRange(set, 0x80, 0xff);
    } else fillSet(set);
  }
  return (isOneByte ? places << 1 : -1 << first + i32(node.minLength > 0)) & ALL_PLACES;
}

/** `places` has a bit for each place at which the node can begin. Returns those at which it can end. */
function addNode(program: Program, node: Node, places: i32): i32 {
  if (places == 0 || node.maxLength == 0) return places;
  if (!node.child || node.kind == Kind.Conditional || --visitsLeft < 0) return addLeaf(program, node, places);
  let ends = 0;
  if (node.kind == Kind.Repeat) {
    for (let round = 0, reached = places; round <= min(node.max, OPENING_LENGTH); round++) {
      if (round >= min(node.min, OPENING_LENGTH)) ends |= reached;
      if (round < node.max) reached = addNode(program, node.child, reached);
    }
    return ends;
  }
  for (let child = node.child, reached = places; child; child = child.next) {
    if (node.kind == Kind.Sequence) ends = reached = addNode(program, child, reached);
    else ends |= addNode(program, child, places);
  }
  return ends;
}

/** The sets hold of every match only up to the root's `minLength`. */
export function findOpening(program: Program, root: Node): void {
  memory.fill(opening, 0, OPENING_LENGTH * SET_SIZE);
  visitsLeft = 10_000;
  addNode(program, root, 1);
}
