/**
 * Runs an automaton over many lines, in four parts of the text at once. Each transition waits for the one
 * before it, so one lane alone leaves the processor mostly idle.
 */
import { Char } from "../../base/ascii";
import { Buffer } from "../../base/buffer";
import { Side } from "../assertions";
import { findByte } from "../literal";
import { Program } from "../program";
import { follow, Mode, startState, Tag } from "./dfa";

@unmanaged
export class Lane {
  at: usize = 0;
  end: usize = 0;
  state: usize = 0;
}

const LANES = 4;
const lanes = memory.data(LANES * 16, 16);

/** The address of the newline after each line that the automaton accepts, in no order. */
export const acceptedEnds = new Buffer();

function lane(index: i32): Lane {
  return changetype<Lane>(lanes + (index << 4));
}

function transition(state: usize, at: usize): usize {
  return load<usize>(state + (<usize> load<u8>(at) << 2));
}

/** Advances all lanes until one needs attention or ends. Returns false if one has ended. */
function glideTogether(): bool {
  const p = lane(0).at, q = lane(1).at, r = lane(2).at, s = lane(3).at;
  let a = lane(0).state, b = lane(1).state, c = lane(2).state, d = lane(3).state;
  const most = min(min(lane(0).end - p, lane(1).end - q), min(lane(2).end - r, lane(3).end - s));
  if (most == 0) return false;
  let i: usize = 0;
  let tags: usize = 0;
  do {
    const e = transition(a, p + i),
      f = transition(b, q + i),
      g = transition(c, r + i),
      h = transition(d, s + i);
    tags = (e | f | g | h) & Tag.All;
    if (tags & Tag.Unknown) break;
    a = e, b = f, c = g, d = h;
  } while (++i < most && !tags);
  lane(0).state = a;
  lane(1).state = b;
  lane(2).state = c;
  lane(3).state = d;
  lane(0).at = p + i;
  lane(1).at = q + i;
  lane(2).at = r + i;
  lane(3).at = s + i;
  return true;
}

/** Deals with the tags of the lane's last transition, and works out its next. False if the table is full. */

function attend(nfa: Program, lane: Lane, start: usize): bool {
  if (lane.state & Tag.All) {
    if (lane.state & Tag.Matched) acceptedEnds.pushWord(<i32> lane.at - 1);
    else lane.at = findByte(lane.at, lane.end, Char.Newline) + 1;
    lane.state = start;
  }
  if (lane.at == lane.end || !(transition(lane.state, lane.at) & Tag.Unknown)) return true;
  return !(follow(nfa, lane.state, load<u8>(lane.at)) & Tag.Unknown);
}

function finishAlone(nfa: Program, lane: Lane, start: usize): bool {
  while (attend(nfa, lane, start)) {
    if (lane.at == lane.end) return true;
    lane.state = transition(lane.state, lane.at++);
  }
  return false;
}

/** Fills `acceptedEnds` for a text that ends in a newline. False if the table of states is full. */
export function scanLines(nfa: Program, text: usize, end: usize): bool {
  const start = startState(nfa, Mode.Lines, Side.Edge);
  if (start & Tag.Unknown) return false;
  acceptedEnds.size = 0;
  for (let i = 0, at = text; i < LANES; i++) {
    lane(i).at = at;
    if (at < end) at = findByte(at + (end - at - 1) / (LANES - i), end, Char.Newline) + 1;
    lane(i).end = at;
    lane(i).state = start;
  }
  while (glideTogether()) {
    for (let i = 0; i < LANES; i++) if (!attend(nfa, lane(i), start)) return false;
  }
  for (let i = 0; i < LANES; i++) if (!finishAlone(nfa, lane(i), start)) return false;
  return true;
}
