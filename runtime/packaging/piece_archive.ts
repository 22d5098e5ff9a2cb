/** The one file that holds all pieces: their index as JSON, padded with blanks, and then their scripts. */

export const INDEX_BYTES = 8192;

export type PieceIndex = Record<string, [offset: number, length: number]>;

export function archiveOf(pieces: ReadonlyMap<string, string>): string {
  const encoder = new TextEncoder();
  const index: PieceIndex = {};
  let offset = INDEX_BYTES;
  for (const [name, script] of pieces) {
    index[name] = [offset, encoder.encode(script).length];
    offset += index[name][1];
  }
  const head = JSON.stringify(index);
  if (head.length > INDEX_BYTES) throw new Error("The index of pieces has outgrown INDEX_BYTES");
  return head.padEnd(INDEX_BYTES) + [...pieces.values()].join("");
}
