import { type DataReading, lineFinder, STANDARD_READING } from "./data_reading.ts";
import { Failure } from "./errors.ts";
import { type Json, JsonNumber, type JsonObject, type Rounding, sameJson } from "./json.ts";
import { unescapeJson } from "./json_escapes.ts";
import { enforceLimit, limitMessage, LIMITS } from "./limits.ts";

export interface JsonOptions {
  readonly reading?: DataReading;
  /** Gives the value of a bare word, which inline JSON in policy uses to name a variable. */
  readonly lookup?: (word: string) => Json | undefined;
  /** Refuses a missing comma or colon and text after the first value, which 3.21 lets pass. */
  readonly strict?: boolean;
  /** Refuses only text after the first value. */
  readonly isWhole?: boolean;
  /** Reals keep their spelling when they are written out, whatever the dialect. */
  readonly isUnstored?: boolean;
}

const KEYWORDS = new Map<string, Json>([["true", true], ["false", false], ["null", null]]);
const SPACE = /[ \t\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?(?![\w.])/y;
const BARE_KEY = /\w[-\w]*/y;
const WORD = /\w[-\w.]*(?:\[[^\][]*\])*/y;
const STARTS_MEMBER = /[-\w"[{]/;
const QUOTE_OR_ESCAPE = /["\\]/g;

/** Counts without building anything, so that too much data is refused before it has taken its memory. */
function refuseTooManyItems(text: string): void {
  if (text.length <= 2 * LIMITS.dataItems) return;
  let count = 0;
  let isInWord = false;
  for (let at = 0; at < text.length; at++) {
    const byte = text[at];
    const isWord = byte > " " && !'",:[]{}'.includes(byte);
    if (byte === '"') {
      while (++at < text.length && text[at] !== '"') if (text[at] === "\\") at++;
    }
    // A colon shows that the last thing counted was a key.
    if (byte === ":") count--;
    else if (isWord ? !isInWord : '"[{'.includes(byte)) enforceLimit("dataItems", count++);
    isInWord = isWord;
  }
  enforceLimit("dataItems", count);
}

/** CFEngine's dialect, which `JSON.parse` cannot read: bare keys, trailing or missing commas, raw line breaks. */
class JsonParser {
  private at = 0;
  private readonly reading: DataReading;
  private readonly rounding: Rounding;
  private lineAt: ((offset: number) => number) | undefined;

  constructor(private readonly text: string, private readonly options: JsonOptions) {
    refuseTooManyItems(text);
    this.reading = options.reading ?? STANDARD_READING;
    const rounding = options.isUnstored ? "when-shown" : "when-shown-or-stored";
    this.rounding = this.reading.dialect.roundsReals ? rounding : "never";
  }

  document(): Json {
    const value = this.value(0);
    if (this.peek() === undefined) return value;
    if (this.options.strict || this.options.isWhole) throw this.failure("expected the end of the data");
    this.doubt(
      this.line(),
      "the JSON has ended, and all that follows is ignored; is there a bracket too many?",
    );
    return value;
  }

  sequence(): Json[] {
    const values: Json[] = [];
    while (this.peek() !== undefined) values.push(this.value(0));
    return values;
  }

  private value(depth: number): Json {
    if (depth > LIMITS.nestingDepth) throw this.failure(limitMessage("nestingDepth"));
    const next = this.peek();
    if (next === "{") return this.object(depth);
    if (next === "[") return this.array(depth);
    if (next === '"') return this.string();
    const number = this.match(NUMBER);
    if (number !== undefined) return new JsonNumber(number, this.rounding);
    const start = this.at;
    const word = this.match(WORD) ?? "";
    const value = KEYWORDS.has(word)
      ? KEYWORDS.get(word)
      : word === ""
      ? undefined
      : this.options.lookup?.(word);
    if (value !== undefined) return value;
    this.at = start;
    throw this.failure(word === "" ? "expected a value" : `expected a value, not '${word}'`);
  }

  private object(depth: number): JsonObject {
    const object: JsonObject = new Map();
    this.members("}", () => {
      const isQuoted = this.peek() === '"';
      const key = isQuoted ? this.string(true) : this.match(BARE_KEY);
      if (key === undefined) throw this.failure("expected a key");
      if (this.peek() === ":") this.at++;
      else if (!isQuoted || this.options.strict) throw this.failure("expected ':'");
      const earlier = object.get(key);
      const line = earlier === undefined ? 0 : this.line();
      const value = this.value(depth + 1);
      if (earlier !== undefined) {
        if (!sameJson(earlier, value)) {
          this.doubt(line, `the key '${key}' is repeated; its last value counts`);
        }
        object.delete(key);
      }
      object.set(key, value);
    });
    return object;
  }

  private array(depth: number): Json[] {
    const array: Json[] = [];
    this.members("]", () => array.push(this.value(depth + 1)));
    return array;
  }

  private members(closer: string, readMember: () => void): void {
    this.at++;
    while (this.peek() !== closer) {
      readMember();
      if (this.peek() === ",") this.at++;
      else if (this.peek() !== closer && (this.options.strict || !STARTS_MEMBER.test(this.peek() ?? ""))) {
        throw this.failure(`expected ',' or '${closer}'`);
      }
    }
    this.at++;
  }

  private string(isKey = false): string {
    const start = this.at + 1;
    for (let from = start;;) {
      QUOTE_OR_ESCAPE.lastIndex = from;
      if (!QUOTE_OR_ESCAPE.test(this.text)) throw this.failure("this string is never closed");
      const stop = QUOTE_OR_ESCAPE.lastIndex - 1;
      if (this.text[stop] === '"') {
        this.at = stop + 1;
        return unescapeJson(this.text.slice(start, stop), this.reading.dialect.jsonEscapes, isKey);
      }
      from = stop + 2;
    }
  }

  private peek(): string | undefined {
    if (this.text.charCodeAt(this.at) <= 32) this.match(SPACE);
    return this.text[this.at];
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    if (found !== undefined) this.at += found.length;
    return found;
  }

  private line(): number {
    return (this.lineAt ??= lineFinder(this.text))(this.at);
  }

  private doubt(line: number, cause: string): void {
    this.reading.onDoubt(`line ${line}: ${cause}`);
  }

  private failure(cause: string): Failure {
    const lines = this.text.slice(0, this.at).split("\n");
    return new Failure(`invalid JSON at line ${lines.length}, column ${lines.at(-1)!.length + 1}: ${cause}`);
  }
}

export function parseJson(text: string, options: JsonOptions = {}): Json {
  return new JsonParser(text, options).document();
}

/** Any number of values, one after the other, as jq prints them. */
export function parseJsonSequence(text: string, options: JsonOptions = {}): Json[] {
  return new JsonParser(text, options).sequence();
}
