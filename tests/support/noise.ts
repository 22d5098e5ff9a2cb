/** Bytes that no delta or compression shortens, the same for the same seed. */
export function noise(count, seed = 1) {
  const bytes = new Uint8Array(count);
  for (let i = 0, state = seed * 2654435761 | 1; i < count; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    bytes[i] = state >>> 11;
  }
  return bytes;
}

export function joined(...pieces) {
  const all = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (all.set(piece, at), at + piece.length), 0);
  return all;
}
