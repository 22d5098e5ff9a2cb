/** The one file that holds all pieces: their index as JSON, padded with blanks, and then their scripts. */

import { createHash } from "node:crypto";
import { INDEX_BYTES, type PieceIndex } from "./piece_index.ts";

export function archiveOf(pieces: ReadonlyMap<string, string>): string {
  const encoder = new TextEncoder();
  const index: PieceIndex = {};
  let offset = INDEX_BYTES;
  for (const [name, script] of pieces) {
    const stamp = createHash("sha256").update(script).digest("hex").slice(0, 16);
    index[name] = [offset, encoder.encode(script).length, stamp];
    offset += index[name][1];
  }
  const head = JSON.stringify(index);
  if (head.length > INDEX_BYTES) throw new Error("The index of pieces has outgrown INDEX_BYTES");
  return head.padEnd(INDEX_BYTES) + [...pieces.values()].join("");
}
