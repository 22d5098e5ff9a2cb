/** A quick 128-bit digest that tells an edited file from its former self. It is no defence against forgery. */

const ODD_A: u64 = 0x9e3779b97f4a7c15;
const ODD_B: u64 = 0xd1342543de82ef95;

/** Folds `length` bytes, and the length itself, into the two words at `state`. It overwrites 8 bytes after them. */
export function foldIntoFingerprint(state: usize, bytes: usize, length: i32): void {
  let a = load<u64>(state) + <u64> length + 1;
  let b = load<u64>(state, 8);
  store<u64>(bytes + length, 0);
  for (let at = 0; at < length; at += 8) {
    const word = load<u64>(bytes + at);
    a = rotl(a + word * ODD_B, 31) * ODD_A;
    b = rotl(b ^ word, 23) * ODD_B + a;
  }
  store<u64>(state, a);
  store<u64>(state, b, 8);
}
