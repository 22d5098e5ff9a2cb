/** Cutting text at the matches of a regex. */
import type { Match, Regex } from "../../wasm-core/regex.ts";
import { enforceLimit } from "../base/limits.ts";

/** Each match in turn. After one that consumes nothing the search moves on by a byte. */
export function* matchesIn(regex: Regex, text: string): Generator<Match> {
  for (let from = 0; from <= text.length;) {
    const match = regex.search(text, from);
    if (!match) return;
    yield match;
    from = match.end > Math.max(match.start, from) ? match.end : match.end + 1;
  }
}

/** At most `limit` pieces, the last of which holds all the rest. As in 3.21, an empty match ends the search. */
export function splitAtMost(text: string, separator: Regex, limit: number): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (const { start, end } of matchesIn(separator, text)) {
    if (pieces.length + 1 >= limit || start === end) break;
    enforceLimit("listItems", pieces.push(text.slice(from, start)) + 1);
    from = end;
  }
  pieces.push(text.slice(from));
  return pieces;
}

/** Calls `take` with each piece that is not empty, until that gives false. An empty match ends the search. */
export function forEachPiece(text: string, separator: Regex, take: (piece: string) => boolean): void {
  let from = 0;
  for (const { start, end } of matchesIn(separator, text)) {
    if (start === end) break;
    if (start > from && !take(text.slice(from, start))) return;
    from = end;
  }
  if (from < text.length) take(text.slice(from));
}

/** The first `limit` pieces; the rest is dropped. */
export function firstPieces(text: string, separator: Regex, limit: number): string[] {
  return text === "" ? [] : splitAtMost(text, separator, limit + 1).slice(0, limit);
}

/** Like 3.21, also removes what only matches once something else has gone, and stops at an empty match. */
export function withoutMatches(text: string, regex: Regex): string {
  for (;;) {
    const pieces: string[] = [];
    forEachPiece(text, regex, (piece) => pieces.push(piece) > 0);
    const rest = pieces.join("");
    if (rest.length === text.length) return text;
    text = rest;
  }
}
