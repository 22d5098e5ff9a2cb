/** The infix expressions of `eval`. */
import { Failure } from "../base/errors.ts";
import { enforceLimit } from "../base/limits.ts";

type Operator = (left: number, right: number) => number;

const TOLERANCE = 1e-17;
const isClose = (a: number, b: number) => Math.abs(a - b) < TOLERANCE;

/** Loosest first. As in 3.21, comparisons rank with sums, and powers with products. */
const LEVELS: readonly Readonly<Record<string, Operator>>[] = [
  {
    "==": (a, b) => Number(isClose(a, b)),
    "<=": (a, b) => Number(a < b || isClose(a, b)),
    ">=": (a, b) => Number(a > b || isClose(a, b)),
    "<": (a, b) => Number(a < b),
    ">": (a, b) => Number(a > b),
    "+": (a, b) => a + b,
    "-": (a, b) => a - b,
  },
  {
    "**": Math.pow,
    "^": Math.pow,
    "*": (a, b) => a * b,
    "/": (a, b) => a / b,
    "%": (a, b) => Math.trunc(a) % Math.trunc(b) + 0,
  },
];

const CONSTANTS = new Map(Object.entries({
  e: Math.E,
  log2e: Math.LOG2E,
  log10e: Math.LOG10E,
  ln2: Math.LN2,
  ln10: Math.LN10,
  pi: Math.PI,
  pi_2: Math.PI / 2,
  pi_4: Math.PI / 4,
  "1_pi": 1 / Math.PI,
  "2_pi": 2 / Math.PI,
  "2_sqrtpi": 2 / Math.sqrt(Math.PI),
  sqrt2: Math.SQRT2,
  sqrt1_2: Math.SQRT1_2,
}));

const { ceil, floor, log10, log2, log, sqrt, sin, cos, tan, asin, acos, atan, abs } = Math;
const step = (x: number) => x < 0 ? 0 : 1;
const FUNCTIONS = new Map(
  Object.entries({ ceil, floor, log10, log2, log, sqrt, sin, cos, tan, asin, acos, atan, abs, step }),
);

const SPACE = /[ \t]*/y;
const NAME = /[a-z]\w*|[12]_\w+/y;
const NUMBER = /-?(?:\d+\.?\d*|\.\d+)/y;
const SUFFIX = /[kmgtp]/iy;

class Calculation {
  private at = 0;

  constructor(private readonly text: string) {}

  result(): number {
    return this.text === "" ? 0 : this.operation(0, 0);
  }

  private operation(level: number, depth: number): number {
    if (level === LEVELS.length) return this.operand(depth);
    let value = this.operation(level + 1, depth);
    for (;;) {
      const symbol = Object.keys(LEVELS[level]).find((symbol) => this.takes(symbol));
      if (symbol === undefined) return value;
      value = LEVELS[level][symbol](value, this.operation(level + 1, depth));
    }
  }

  private operand(depth: number): number {
    const name = this.match(NAME);
    if (name !== undefined) return CONSTANTS.get(name) ?? this.application(name, depth);
    const digits = this.match(NUMBER);
    if (digits === undefined) return this.parenthesised(depth);
    return Number(digits) * 1000 ** " kmgtp".indexOf(this.match(SUFFIX)?.toLowerCase() ?? " ");
  }

  private application(name: string, depth: number): number {
    const apply = FUNCTIONS.get(name);
    if (!apply) throw new Failure(`'${name}' in '${this.text}' is no constant or function`);
    return apply(this.parenthesised(depth));
  }

  private parenthesised(depth: number): number {
    enforceLimit("nestingDepth", depth);
    if (!this.takes("(")) throw this.failure("a number or '('");
    const value = this.operation(0, depth + 1);
    if (!this.takes(")")) throw this.failure("')'");
    return value;
  }

  private takes(symbol: string): boolean {
    this.match(SPACE);
    if (!this.text.startsWith(symbol, this.at)) return false;
    this.at += symbol.length;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    if (pattern !== SPACE) this.match(SPACE);
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private failure(expected: string): Failure {
    return new Failure(`expected ${expected} at offset ${this.at} of '${this.text}'`);
  }
}

/** Throws `Failure` when the text is no expression. Like 3.21, ignores text after a whole one. */
export function calculate(expression: string): number {
  return new Calculation(expression).result();
}
