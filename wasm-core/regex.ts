/** Regular expressions in PCRE's syntax, on byte strings; multi-line and dot-all by default, as in CFEngine. */
import { Failure } from "../runtime/base/errors.ts";
import { core, lastProblem, type Pointer, readName, Stage } from "./core.ts";
import { type Dialect, DIALECTS } from "./regex_dialect.ts";
import { walkWhole } from "./regex_walk.ts";

interface RegexExports {
  compileRegex(
    pattern: Pointer,
    length: number,
    dialect: number,
    strategy: number,
    coldBytes: number,
  ): Pointer;
  disposeRegex(program: Pointer): void;
  regexMatches(program: Pointer, text: Pointer, length: number, detail: number): number;
  backtrackWhole(program: Pointer, text: Pointer, length: number): number;
  regexFind(program: Pointer, text: Pointer, length: number, from: number, detail: number): number;
  groupStart(group: number): number;
  groupEnd(group: number): number;
  regexGroupCount(program: Pointer): number;
  regexNames(program: Pointer): Pointer;
  regexNamedGroup(program: Pointer, id: number): number;
}

export interface Match {
  readonly start: number;
  readonly end: number;
  /** The whole match, then each group; `undefined` for one that took no part. */
  readonly groups: (string | undefined)[];
}

/**
 * The module's `Strategy` to start with, the bytes of text after which the automaton takes over, and the number of
 * whole matches after which it is followed from here.
 */
const STRATEGIES = {
  quickest: { first: 1, coldBytes: 4096, copies: 1000 },
  automaton: { first: 1, coldBytes: 0, copies: Infinity },
  walk: { first: 1, coldBytes: 0, copies: 0 },
  backtrack: { first: 1, coldBytes: 2 ** 31 - 1, copies: Infinity },
  memoise: { first: 2, coldBytes: 0, copies: Infinity },
} as const;
export type Strategy = keyof typeof STRATEGIES;

/** How much of a match to work out. */
const Detail = { existence: 0, groups: 2 } as const;

const MAX_PROGRAMS = 1024;
const LONG_TEXT = 1024;
const SHOWN_PATTERN_LENGTH = 200;
/** By the matcher's outcome, from -1 down. */
const LIMITS = [
  "the work limit of 100 million steps and 256 more for each byte of text",
  "the backtracking memory limit of 256 MiB",
  "a recursion that consumes nothing and would never end",
  "a limit that it sets itself",
];

// Work on short texts between two searches of a long one does not displace it.
const shortTexts = new Stage();
const longTexts = new Stage();
const cache = new Map<string, Regex>();
/** The expressions that hold a program in the module's memory. */
const loaded = new Set<Regex>();
let clock = 0;
let dialect: Dialect = "both";

/** The address of a copy of the text, good until the next search. */
export function stage(text: string): Pointer {
  return (text.length < LONG_TEXT ? shortTexts : longTexts).put(text);
}

function shown(pattern: string): string {
  return pattern.length > SHOWN_PATTERN_LENGTH ? `${pattern.slice(0, SHOWN_PATTERN_LENGTH)}...` : pattern;
}

export class Regex {
  readonly #wasm = core<RegexExports>();
  readonly #strategy: Strategy;
  readonly #dialect = dialect;
  #program: Pointer = 0;
  #lastUsed = 0;
  #copiesLeft: number;
  #groupNames: Map<string, number> | undefined;
  /** Capturing groups, not counting the whole match. */
  readonly groupCount: number;

  /** Use `compileRegex`. Tests name a strategy, to hold each to the same answers. */
  constructor(readonly pattern: string, strategy: Strategy = "quickest") {
    this.#strategy = strategy;
    this.#copiesLeft = STRATEGIES[strategy].copies;
    this.groupCount = this.#wasm.regexGroupCount(this.program);
  }

  /** For other wrappers of the module. It stays good until 511 other expressions have been used. */
  get program(): Pointer {
    this.#lastUsed = ++clock;
    return this.#program ||= this.#load();
  }

  get groupNames(): Map<string, number> {
    return this.#groupNames ??= this.#readGroupNames();
  }

  /** Whether the first match is the whole text. As in CFEngine no other is sought: `a|ab` does not match "ab". */
  matches(text: string): boolean {
    return this.#matches(text, Detail.existence);
  }

  fullMatch(text: string): Match | undefined {
    return this.#matches(text, Detail.groups) ? this.#lastMatch(text) : undefined;
  }

  /** Whether a match begins anywhere at or after `from`. */
  test(text: string, from = 0): boolean {
    return this.#finds(text, from, Detail.existence);
  }

  /** The first match at or after `from`. Look-behinds and anchors still see the text before it. */
  search(text: string, from = 0): Match | undefined {
    return this.#finds(text, from, Detail.groups) ? this.#lastMatch(text) : undefined;
  }

  /** What to throw when the matcher's outcome is below 0. */
  limitFailure(outcome: number): Failure {
    return new Failure(`Regular expression '${shown(this.pattern)}' was stopped by ${LIMITS[-outcome - 1]}`);
  }

  #matches(text: string, detail: number): boolean {
    const { program } = this;
    if (this.#copiesLeft > 0) this.#copiesLeft--;
    else {
      const holds = walkWhole(program, text);
      if (holds === false || (holds && detail === Detail.existence)) return holds;
      if (holds) return this.#found(this.#wasm.backtrackWhole(program, stage(text), text.length));
    }
    return this.#found(this.#wasm.regexMatches(program, stage(text), text.length, detail));
  }

  #finds(text: string, from: number, detail: number): boolean {
    return this.#found(this.#wasm.regexFind(this.program, stage(text), text.length, from, detail));
  }

  #found(outcome: number): boolean {
    if (outcome < 0) throw this.limitFailure(outcome);
    return outcome > 0;
  }

  #lastMatch(text: string): Match {
    const wasm = this.#wasm;
    const groups: (string | undefined)[] = [];
    for (let group = 0; group <= this.groupCount; group++) {
      const end = wasm.groupEnd(group);
      groups.push(end < 0 ? undefined : text.slice(wasm.groupStart(group), end));
    }
    return { start: wasm.groupStart(0), end: wasm.groupEnd(0), groups };
  }

  #readGroupNames(): Map<string, number> {
    const wasm = this.#wasm;
    const { program } = this;
    const names = wasm.regexNames(program);
    const entries = Array.from({ length: wasm.nameCount(names) }, (_, id): [string, number] => [
      readName(names, id),
      wasm.regexNamedGroup(program, id),
    ]);
    return new Map(entries.sort((a, b) => a[1] - b[1]));
  }

  #load(): Pointer {
    const { pattern } = this;
    if (loaded.size >= MAX_PROGRAMS) Regex.#unloadOlderHalf();
    const { first, coldBytes } = STRATEGIES[this.#strategy];
    const syntax = DIALECTS.indexOf(this.#dialect);
    const program = this.#wasm.compileRegex(stage(pattern), pattern.length, syntax, first, coldBytes);
    if (program === 0) {
      const { cause, offset } = lastProblem();
      throw new Failure(
        `Regular expression error: ${cause} in expression '${shown(pattern)}' (offset: ${offset})`,
      );
    }
    loaded.add(this);
    return program;
  }

  /** An expression that is still held compiles itself again when next used. */
  static #unloadOlderHalf(): void {
    for (const regex of [...loaded].sort((a, b) => a.#lastUsed - b.#lastUsed).slice(0, MAX_PROGRAMS / 2)) {
      regex.#wasm.disposeRegex(regex.#program);
      regex.#program = 0;
      loaded.delete(regex);
      cache.delete(regex.pattern);
    }
  }
}

/** Holds for all that the process compiles from now on. */
export function useRegexDialect(wanted: Dialect): void {
  if (wanted !== dialect) cache.clear();
  dialect = wanted;
}

/** Puts flags such as `(?i)` in front of the pattern, but behind its settings, which must stay first. */
export function withFlags(flags: string, pattern: string): string {
  const [settings] = /^(?:\(\*(?!(?:F|FAIL|ACCEPT|COMMIT|PRUNE|SKIP|THEN)\))[A-Z_8]+(?:=\d+)?\))*/.exec(
    pattern,
  )!;
  return settings + flags + pattern.slice(settings.length);
}

/** Throws a Failure that names the cause and the offset if the pattern is malformed. */
export function compileRegex(pattern: string): Regex {
  let regex = cache.get(pattern);
  if (regex === undefined) cache.set(pattern, regex = new Regex(pattern));
  return regex;
}

/** A pattern that matches `text` and nothing else. */
export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.|?*+()[\]{}]/g, "\\$&");
}

/** Text that every whole match of `pattern` starts with. It may be empty, and is never the longest such text. */
export function certainPrefix(pattern: string): string {
  // The last literal may belong to a quantifier.
  return pattern.includes("|") ? "" : /^[\w:]*/.exec(pattern)![0].slice(0, -1);
}
