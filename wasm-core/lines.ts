/** A file's lines, held and edited in the module's memory. Each operation covers the whole file in one call. */
import { writeBytes } from "../runtime/base/bytes.ts";
import { core, memoryBytes, type Pointer, Stage } from "./core.ts";
import { inHugePages } from "./huge_pages.ts";
import { growing, type LinesExports, type PatternArguments } from "./lines_exports.ts";
import { Plan } from "./lines_plan.ts";
import type { Regex } from "./regex.ts";
import { templateOf } from "./regex_substitution.ts";

const LINE_TESTS = ["starts-with", "contains", "matches"] as const;
const FIELD_OPERATIONS = ["prepend", "append", "alphanum", "delete", "set"] as const;
const WHITESPACE_BITS = {
  exact_match: 0,
  ignore_leading: 1,
  ignore_trailing: 2,
  ignore_embedded: 4,
} as const;

const FEWEST_INDEXED_PREFIXES = 16;

export type LineTest = typeof LINE_TESTS[number];

/** Line numbers from 0; `to` is the first that is outside. */
export interface LineRange {
  readonly from: number;
  readonly to: number;
}

/** A line passes a test if it does so with the plain text or with the regex. "starts-with" takes only the text. */
export interface LinePattern {
  readonly text: string;
  readonly regex?: Regex;
}

export interface FieldEdit {
  readonly separator: Regex;
  /** From 0. */
  readonly field: number;
  readonly keepsBlanks: boolean;
  readonly mayExtend: boolean;
  /** One byte, if the field is a list. */
  readonly valueSeparator?: string;
  readonly operation: typeof FIELD_OPERATIONS[number];
  readonly value: string;
}

export interface Replacement {
  readonly regex: Regex;
  /** Texts, and the numbers of groups that the regex has. */
  readonly parts: readonly (string | number)[];
  readonly firstOnly: boolean;
  /** One byte that fills a shorter replacement up; a longer one is then an obstacle. */
  readonly padding?: string;
}

/** A file that is read straight into the module's memory, so that it is held only once. */
export interface UnreadFile {
  readonly length: number;
  /** Returns how many bytes there were. */
  readInto(room: Uint8Array): number;
}

const operand = new Stage();

function patternArguments({ text, regex }: LinePattern): PatternArguments {
  return [operand.put(text), text.length, regex?.program ?? 0];
}

function withinLimits(outcome: number, regex: Regex | undefined): number {
  if (outcome < 0 && regex) throw regex.limitFailure(outcome);
  return outcome;
}

function byteOf(character: string | undefined): number {
  return character ? character.charCodeAt(0) : -1;
}

/** `runs` has an offset into `text` and a length for each. */
function joinRuns(text: Uint8Array, markSize: number, runs: Int32Array, ending: string): Uint8Array {
  let size = markSize;
  for (let i = 1; i < runs.length; i += 2) size += runs[i] + ending.length;
  const content = inHugePages(new Uint8Array(size));
  content.set(text.subarray(0, markSize));
  for (let i = 0, at = markSize; i < runs.length; i += 2) {
    content.set(text.subarray(runs[i], runs[i] + runs[i + 1]), at);
    writeBytes(ending, content, at += runs[i + 1]);
    at += ending.length;
  }
  return content;
}

export class Lines implements Disposable {
  readonly #wasm = core<LinesExports>();
  readonly #document: Pointer;

  private constructor(private readonly size: number) {
    this.#document = growing((wasm) => wasm.newDocument(size));
  }

  /** A byte-order mark and line endings are no part of the lines, but are saved with them. */
  static ofFile(source: Uint8Array | UnreadFile, joinsContinued = false, mayBeMixed = true): Lines {
    const lines = new Lines(source.length);
    if (source instanceof Uint8Array) lines.original.set(source);
    else {
      using unlessRead = new DisposableStack();
      unlessRead.use(lines);
      const length = source.readInto(inHugePages(lines.original));
      if (length < source.length) {
        return Lines.ofFile(lines.original.slice(0, length), joinsContinued, mayBeMixed);
      }
      unlessRead.move();
    }
    growing((wasm) => wasm.splitAsFile(lines.#document, mayBeMixed));
    if (joinsContinued) growing((wasm) => wasm.joinContinuedLines(lines.#document));
    return lines;
  }

  /** The pieces between newlines, all selected; there is always one. */
  static ofText(text: string): Lines {
    const lines = new Lines(text.length);
    writeBytes(text, memoryBytes(), lines.#wasm.documentText(lines.#document) >>> 0);
    growing((wasm) => wasm.splitAsText(lines.#document));
    lines.select({ from: 0, to: lines.count });
    return lines;
  }

  /** The bytes as they were read. Any call that allocates may empty this view, so do not keep it. */
  get original(): Uint8Array {
    const start = this.#wasm.documentText(this.#document) >>> 0;
    return memoryBytes().subarray(start, start + this.size);
  }

  get count(): number {
    return this.#wasm.lineCount(this.#document);
  }

  get ending(): string {
    return this.#wasm.usesCrlf(this.#document) ? "\r\n" : "\n";
  }

  empty(): void {
    this.#wasm.emptyDocument(this.#document);
  }

  /** The file's new bytes, every line ended; undefined if its lines are as they were read. */
  changedContent(): Uint8Array | undefined {
    const wasm = this.#wasm;
    const count = growing(() => wasm.listRuns(this.#document));
    if (wasm.runsAreUnchanged(this.#document)) return undefined;
    const runs = new Int32Array(wasm.memory.buffer, wasm.runWords() >>> 0, 2 * count);
    const text = memoryBytes().subarray(wasm.documentText(this.#document) >>> 0);
    return joinRuns(text, wasm.markSize(this.#document), runs, this.ending);
  }

  find(pattern: LinePattern, { from, to }: LineRange, which: "first" | "last" = "first"): number | undefined {
    const found = this.#wasm.findLine(
      this.#document,
      from,
      to,
      which === "last",
      ...patternArguments(pattern),
    );
    return withinLimits(found, pattern.regex) === 0 ? undefined : found - 1;
  }

  /** Starts a selection, which lasts until a plan is committed. */
  select({ from, to }: LineRange): void {
    growing((wasm) => wasm.selectRange(this.#document, from, to));
  }

  /**
   * Keeps in the selection the lines that pass the test with any of the patterns, or else those that pass with
   * none. With `shift`, a line is judged by the one that far below it. Gives how many are left.
   */
  narrow(test: LineTest, patterns: readonly LinePattern[], keepPassed = true, shift = 0): number {
    // No line holds a newline, so a prefix with one passes none.
    const prefixes = test === "starts-with" && shift === 0
      ? patterns.map(({ text }) => text).filter((text) => !text.includes("\n"))
      : [];
    if (prefixes.length >= FEWEST_INDEXED_PREFIXES) {
      using source = Lines.ofText(prefixes.join("\n"));
      growing((wasm) => wasm.testPrefixes(this.#document, source.#document));
    } else for (const pattern of patterns) this.#test(test, pattern, shift);
    return this.#wasm.narrowSelection(this.#document, keepPassed);
  }

  #test(test: LineTest, pattern: LinePattern, shift: number): void {
    withinLimits(
      this.#wasm.testSelection(this.#document, LINE_TESTS.indexOf(test), shift, ...patternArguments(pattern)),
      pattern.regex,
    );
  }

  /** Whether the selected lines of `source` stand together in the range. */
  hasBlock(source: Lines, { from, to }: LineRange): boolean {
    return this.#wasm.hasBlock(this.#document, source.#document, from, to) !== 0;
  }

  /** Drops the first line of `source` from its selection if it is this file's first line too. */
  skipSharedFirstLine(source: Lines): boolean {
    return this.#wasm.skipSharedFirstLine(this.#document, source.#document) !== 0;
  }

  /** Deletes a block that starts at each selected line. */
  planDeletion(blockLength: number): Plan {
    growing((wasm) => wasm.planDeletion(this.#document, blockLength));
    return new Plan(this.#document);
  }

  /** Inserts the selected lines of `source` before line `at`. */
  planAllLines(source: Lines, at: number): Plan {
    growing((wasm) => wasm.planAllLines(this.#document, source.#document, at));
    return new Plan(this.#document);
  }

  /** The same for those that the range lacks, each once. `present` counts the others. */
  planMissingLines(
    source: Lines,
    at: number,
    { from, to }: LineRange,
    whitespace: readonly (keyof typeof WHITESPACE_BITS)[] = [],
  ): { plan: Plan; present: number } {
    const ignored = whitespace.reduce((bits, policy) => bits | WHITESPACE_BITS[policy], 0);
    const present = growing((wasm) =>
      wasm.planMissingLines(this.#document, source.#document, at, from, to, ignored)
    );
    return { plan: new Plan(this.#document), present };
  }

  /** Edits each selected line. */
  planFieldEdits(edit: FieldEdit): Plan {
    const { separator, value } = edit;
    const outcome = growing((wasm) =>
      wasm.planFieldEdits(
        this.#document,
        separator.program,
        edit.field,
        edit.keepsBlanks,
        edit.mayExtend,
        byteOf(edit.valueSeparator),
        FIELD_OPERATIONS.indexOf(edit.operation),
        operand.put(value),
        value.length,
      )
    );
    withinLimits(outcome, separator);
    return new Plan(this.#document);
  }

  planReplacements({ regex, parts, firstOnly, padding }: Replacement, { from, to }: LineRange): Plan {
    const template = templateOf(parts);
    const isAnchored = regex.pattern.startsWith("^") && regex.pattern.endsWith("$");
    const outcome = growing((wasm) =>
      wasm.planReplacements(
        this.#document,
        from,
        to,
        regex.program,
        isAnchored,
        firstOnly,
        byteOf(padding),
        operand.put(template),
        template.length,
      )
    );
    withinLimits(outcome, regex);
    return new Plan(this.#document);
  }

  [Symbol.dispose](): void {
    this.#wasm.disposeDocument(this.#document);
  }
}
