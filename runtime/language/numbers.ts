/** What `inf` stands for. */
export const INFINITY = 999_999_999;

const MULTIPLIERS: Readonly<Record<string, number>> = {
  "": 1,
  k: 1000,
  K: 1024,
  m: 1000 ** 2,
  M: 1024 ** 2,
  g: 1000 ** 3,
  G: 1024 ** 3,
  // CFEngine carries a percentage as a negative number.
  "%": -1,
};

function withSuffix(text: string, pattern: RegExp): number | undefined {
  const [, digits, suffix] = pattern.exec(text) ?? [];
  if (digits === undefined || (suffix === "%" && !(Number(digits) >= 0 && Number(digits) <= 100))) {
    return undefined;
  }
  const value = Number(digits) * MULTIPLIERS[suffix] + 0;
  return Number.isFinite(value) ? value : undefined;
}

/** An integer as policy writes it: with a suffix such as `k` or `M`, or `inf`, or `now`. */
export function parseInteger(text: string): number | undefined {
  if (text === "inf") return INFINITY;
  if (text === "now") return Math.floor(Date.now() / 1000);
  return withSuffix(text, /^\s*([-+]?\d+)([kKmMgG%]?)\s*$/);
}

export function parseReal(text: string): number | undefined {
  return withSuffix(text, /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)([kKmMgG%]?)\s*$/);
}

/** As C's `%f` writes it, which is how CFEngine stores reals. */
export function realText(value: number): string {
  return Math.abs(value) < 1e21 || !Number.isFinite(value) ? value.toFixed(6) : `${BigInt(value)}.000000`;
}

/** As `realText`, unless six decimals would lose some of the 15 digits that a double is sure to hold. */
export function exactRealText(value: number): string {
  const [text, sure] = [realText(value), Number(value.toPrecision(15))];
  return Number(text) === value || Number(text) === sure ? text : String(sure);
}

/** Digits alone are taken as they are, since a double would round those beyond 2 ** 53. */
export function exactInteger(text: string): string | undefined {
  return /^\s*[-+]?\d+\s*$/.test(text) ? String(BigInt(text)) : undefined;
}
