import { Failure } from "../base/errors.ts";
import { didYouMean } from "../base/suggest.ts";

export interface Flag {
  readonly short?: string;
  /** The placeholder for its value in the help, such as FILE. A flag without one is a switch. */
  readonly value?: string;
  /** The value may be left out, and so must be attached: `--flag=VALUE` or `-fVALUE`. */
  readonly optionalValue?: boolean;
  readonly doc: string;
}

export type Flags<Name extends string = string> = Readonly<Record<Name, Flag>>;

export class UsageError extends Failure {}

export class Arguments<Name extends string> {
  private readonly given = new Map<Name, string[]>();
  readonly operands: string[] = [];

  /** Reads `words` as getopt_long does. With `stopAtOperand`, what follows the first operand is left alone. */
  constructor(private readonly flags: Flags<Name>, words: readonly string[], stopAtOperand = false) {
    const rest = [...words];
    for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
      if (word === "--") break;
      if (word.startsWith("--")) this.readLong(word.slice(2), rest);
      else if (word.startsWith("-") && word !== "-") this.readShort(word.slice(1), rest);
      else if (this.operands.push(word) && stopAtOperand) break;
    }
    this.operands.push(...rest);
  }

  has(name: Name): boolean {
    return this.given.has(name);
  }

  /** The last value given; empty when an optional value was left out. */
  value(name: Name): string | undefined {
    return this.given.get(name)?.at(-1);
  }

  values(name: Name): readonly string[] {
    return this.given.get(name) ?? [];
  }

  /** All values, split at commas. */
  list(name: Name): string[] {
    return this.values(name).flatMap((value) => value.split(",")).map((item) => item.trim()).filter(Boolean);
  }

  choice<const Choice extends string>(name: Name, choices: readonly Choice[]): Choice | undefined {
    const value = this.value(name);
    if (!value) return undefined;
    const chosen = choices.find((choice) => choice === value);
    if (chosen !== undefined) return chosen;
    throw new UsageError(`--${name} takes one of ${choices.join(", ")}, not '${value}'`);
  }

  private get names(): Name[] {
    return Object.keys(this.flags) as Name[];
  }

  private readLong(word: string, rest: string[]): void {
    const equals = word.indexOf("=");
    const typed = equals < 0 ? word : word.slice(0, equals);
    const exact = this.names.filter((name) => name === typed);
    const matches = exact.length > 0 ? exact : this.names.filter((name) => name.startsWith(typed));
    if (matches.length > 1) throw new UsageError(`'--${typed}' could be --${matches.join(" or --")}`);
    if (matches.length === 0) throw this.unknown(`--${typed}`);
    this.take(matches[0], equals < 0 ? undefined : word.slice(equals + 1), rest);
  }

  private readShort(letters: string, rest: string[]): void {
    for (let i = 0; i < letters.length; i++) {
      const name = this.names.find((name) => this.flags[name].short === letters[i]);
      if (name === undefined) throw this.unknown(`-${letters[i]}`, `--${letters}`);
      if (this.flags[name].value) return this.take(name, letters.slice(i + 1) || undefined, rest);
      this.take(name, undefined, rest);
    }
  }

  private take(name: Name, attached: string | undefined, rest: string[]): void {
    const flag = this.flags[name];
    if (!flag.value && attached !== undefined) throw new UsageError(`--${name} takes no value`);
    const value = attached ?? (flag.value && !flag.optionalValue ? rest.shift() : "");
    if (value === undefined) throw new UsageError(`--${name} needs a value: ${flag.value}`);
    this.given.set(name, [...this.values(name), value]);
  }

  private unknown(flag: string, meant = flag): UsageError {
    const hint = didYouMean(meant, this.names.map((name) => `--${name}`));
    return new UsageError(`unknown option '${flag}'${hint ? `; ${hint}` : ""}`);
  }
}

/** The arguments of any program that has at least these flags. */
export type ArgumentsWith<Name extends string> = Pick<Arguments<Name>, keyof Arguments<Name>>;
