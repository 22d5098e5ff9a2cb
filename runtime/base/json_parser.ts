import { Failure } from "./errors.ts";
import { type Json, JsonNumber, type JsonObject } from "./json.ts";
import { limitMessage, LIMITS } from "./limits.ts";

export interface JsonOptions {
  /** Gives the value of a bare word, which inline JSON in policy uses to name a variable. */
  readonly lookup?: (word: string) => Json | undefined;
  /** Refuses a missing comma or colon and text after the first value, which 3.21 lets pass. */
  readonly strict?: boolean;
  /** Refuses only the text after the first value. */
  readonly isWhole?: boolean;
  /** Reals keep their spelling when they are written out. */
  readonly isUnstored?: boolean;
}

const ESCAPES: Readonly<Record<string, string>> = {
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  '"': '"',
  "\\": "\\",
  "/": "/",
};
const KEYWORDS = new Map<string, Json>([["true", true], ["false", false], ["null", null]]);
const SPACE = /[ \t\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?(?![\w.])/y;
const BARE_KEY = /\w[-\w]*/y;
const WORD = /\w[-\w.]*(?:\[[^\][]*\])*/y;
const STARTS_MEMBER = /[-\w"[{]/;
const QUOTE_OR_ESCAPE = /["\\]/g;

/** CFEngine's dialect, which `JSON.parse` cannot read: bare keys, trailing or missing commas, raw line breaks. */
class JsonParser {
  private at = 0;

  constructor(private readonly text: string, private readonly options: JsonOptions) {}

  document(): Json {
    const value = this.value(0);
    if ((this.options.strict || this.options.isWhole) && this.peek() !== undefined) {
      throw this.failure("expected the end of the data");
    }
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
    if (number !== undefined) return new JsonNumber(number, this.options.isUnstored);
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
      const key = isQuoted ? this.string() : this.match(BARE_KEY);
      if (key === undefined) throw this.failure("expected a key");
      if (this.peek() === ":") this.at++;
      else if (!isQuoted || this.options.strict) throw this.failure("expected ':'");
      object.delete(key);
      object.set(key, this.value(depth + 1));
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

  private string(): string {
    let text = "";
    for (let from = this.at + 1;;) {
      QUOTE_OR_ESCAPE.lastIndex = from;
      const stop = QUOTE_OR_ESCAPE.exec(this.text)?.index;
      if (stop === undefined) throw this.failure("this string is never closed");
      text += this.text.slice(from, stop);
      if (this.text[stop] === '"') {
        this.at = stop + 1;
        return text;
      }
      // Like 3.21, keep any other escape as it is written: regexes in data rely on that.
      text += ESCAPES[this.text[stop + 1]] ?? this.text.slice(stop, stop + 2);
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

  private failure(cause: string): Failure {
    const lines = this.text.slice(0, this.at).split("\n");
    return new Failure(`invalid JSON at line ${lines.length}, column ${lines.at(-1)!.length + 1}: ${cause}`);
  }
}

export function parseJson(text: string, options: JsonOptions = {}): Json {
  return new JsonParser(text, options).document();
}

/** Any number of values, one after the other, as jq prints them. */
export function parseJsonSequence(text: string): Json[] {
  return new JsonParser(text, {}).sequence();
}
