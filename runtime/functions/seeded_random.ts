const LONG_LAG = 31;
const SHORT_LAG = 3;
const WARM_UP = 310;
const MODULUS = 2 ** 31 - 1;

/** The sequence of glibc's `rand` after `srand(seed)`, so that hosts keep the order that 3.21 gave them. */
export function seededRandom(seed: number): () => number {
  const state = new Int32Array(LONG_LAG);
  state[0] = seed || 1;
  for (let i = 1; i < LONG_LAG; i++) state[i] = (16807 * state[i - 1] % MODULUS + MODULUS) % MODULUS;
  let at = 0;
  const next = () => {
    const front = (at + SHORT_LAG) % LONG_LAG;
    state[front] += state[at];
    at = (at + 1) % LONG_LAG;
    return state[front] >>> 1;
  };
  for (let i = 0; i < WARM_UP; i++) next();
  return next;
}
