/** Real numbers as C reads and writes them. */

/** The exact value of a finite, non-negative double is `mantissa * 2 ** exponent`. */
function binaryParts(value: number): { mantissa: bigint; exponent: bigint } {
  const bits = new BigUint64Array(new Float64Array([value]).buffer)[0];
  const biased = bits >> 52n;
  const fraction = bits & (1n << 52n) - 1n;
  return biased === 0n
    ? { mantissa: fraction, exponent: -1074n }
    : { mantissa: fraction | 1n << 52n, exponent: biased - 1075n };
}

/** C's `%.Nf`. `toFixed` rounds a tie upwards, not to the even digit, and gives up at 1e21. */
export function fixedDecimals(value: number, places: number): string {
  if (Number.isNaN(value)) return "nan";
  if (value < 0 || Object.is(value, -0)) return `-${fixedDecimals(-value, places)}`;
  if (value === Infinity) return "inf";
  const mayTie = !Number.isInteger(value) && Number.isInteger(value * 2 ** (places + 1));
  if (value < 1e21 && places <= 100 && !mayTie) return value.toFixed(places);
  const { mantissa, exponent } = binaryParts(value);
  const scaled = mantissa * 10n ** BigInt(places);
  let rounded = scaled << exponent;
  if (exponent < 0n) {
    const excess = 2n * (scaled - (rounded << -exponent)) - (1n << -exponent);
    if (excess > 0n || (excess === 0n && rounded % 2n === 1n)) rounded++;
  }
  const digits = String(rounded).padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** The number that the text starts with, if any. */
export function leadingReal(text: string): number | undefined {
  const digits = /^\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/.exec(text)?.[0];
  return digits === undefined ? undefined : Number(digits);
}

export function leadingInteger(text: string): bigint | undefined {
  const digits = /^\s*([-+]?\d+)/.exec(text)?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}
