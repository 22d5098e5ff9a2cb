/** C's conversions of numbers and strings, with their flags, width and precision. */
import { fixedDecimals } from "../base/decimals.ts";
import { enforceLimit } from "../base/limits.ts";

export interface Conversion {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly letter: string;
}

const RADIXES: Readonly<Record<string, number>> = { o: 8, x: 16, X: 16 };

function pad({ flags, width }: Conversion, prefix: string, body: string, allowZeros: boolean): string {
  enforceLimit("expandedTextBytes", width);
  if (flags.includes("-")) return (prefix + body).padEnd(width);
  if (allowZeros && flags.includes("0")) return prefix + body.padStart(width - prefix.length, "0");
  return (prefix + body).padStart(width);
}

function signOf({ flags }: Conversion, negative: boolean): string {
  return negative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

export function printString(conversion: Conversion, text: string): string {
  return pad(conversion, "", text.slice(0, conversion.precision), false);
}

export function printInteger(conversion: Conversion, value: bigint): string {
  const { letter, precision, flags } = conversion;
  const radix = RADIXES[letter];
  const magnitude = radix
    ? BigInt.asUintN(value < 0n && value >= -(2n ** 31n) ? 32 : 64, value)
    : value < 0
    ? -value
    : value;
  let digits = precision === 0 && value === 0n ? "" : magnitude.toString(radix).padStart(precision ?? 0, "0");
  let prefix = radix ? "" : signOf(conversion, value < 0);
  if (flags.includes("#") && radix === 8 && !digits.startsWith("0")) digits = `0${digits}`;
  if (flags.includes("#") && radix === 16 && value !== 0n) prefix = "0x";
  const printed = pad(conversion, prefix, digits, precision === undefined);
  return letter === "X" ? printed.toUpperCase() : printed;
}

export function printReal(conversion: Conversion, value: number): string {
  const { precision = 6, flags } = conversion;
  const point = precision === 0 && flags.includes("#") ? "." : "";
  const sign = signOf(conversion, value < 0 || Object.is(value, -0));
  return pad(conversion, sign, fixedDecimals(Math.abs(value), precision) + point, Number.isFinite(value));
}
