/** Functions from text to text. All count bytes, and only ASCII letters have a case. */
import { canonify } from "../base/canonify.ts";
import { compactJson } from "../base/json_writer.ts";
import { dereference } from "../evaluator/expansion.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { integer, RANGES } from "../language/kinds.ts";
import { jsonOf } from "../language/values.ts";
import { anyText } from "./parameters.ts";

const TEXT = anyText("The text.");
const LENGTH = integer("How many bytes to keep; if negative, how many to drop from the other end.", {
  range: RANGES.integer,
});
const TRANSFORM = { category: "data", params: [TEXT], returns: "string", effects: "none" } as const;

function isSpace(text: string, at: number): boolean {
  return " \t\n\v\f\r".includes(text[at]);
}

/** `String.trim` would also take the byte 0xA0 out of a UTF-8 character. */
export function trimSpaceAtEnd(text: string): string {
  let end = text.length;
  while (end > 0 && isSpace(text, end - 1)) end--;
  return text.slice(0, end);
}

export function trimSpace(text: string): string {
  let start = 0;
  while (start < text.length && isSpace(text, start)) start++;
  return trimSpaceAtEnd(text.slice(start));
}

/** 3.21's strings end at a NUL, which policy counts on when it reads such files as /proc/1/cmdline. */
export function beforeNul(text: string): string {
  return text.split("\0", 1)[0];
}

export const STRING_FUNCTIONS = {
  canonify: defineFunction({
    ...TRANSFORM,
    doc: "The text with `_` for each byte that a class name cannot have.",
    examples: [['canonify("/etc/a-b.conf")', "_etc_a_b_conf"]],
    run: ([text]) => canonify(text),
  }),
  concat: defineFunction({
    ...TRANSFORM,
    doc: "The arguments, one after the other.",
    params: [],
    rest: TEXT,
    examples: [['concat("a", "b", "c")', "abc"], ["concat()", ""]],
    run: (_, __, parts) => parts.join(""),
  }),
  string: defineFunction({
    ...TRANSFORM,
    doc: "A single value, such as the number that another function gives, as a string; `@(name)` as JSON.",
    examples: [['string(length("[1, 2]"))', "2"]],
    run([text], context) {
      const value = dereference(context, text);
      return typeof value === "string" ? value : compactJson(jsonOf(value));
    },
  }),
  string_downcase: defineFunction({
    ...TRANSFORM,
    doc: "The text in lower case.",
    examples: [['string_downcase("ÄBC")', "Äbc"]],
    run: ([text]) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()),
  }),
  string_upcase: defineFunction({
    ...TRANSFORM,
    doc: "The text in upper case.",
    examples: [['string_upcase("äbc")', "äBC"]],
    run: ([text]) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()),
  }),
  string_reverse: defineFunction({
    ...TRANSFORM,
    doc: "The bytes of the text, last first.",
    examples: [['string_reverse("abc")', "cba"]],
    run: ([text]) => text.split("").reverse().join(""),
  }),
  string_trim: defineFunction({
    ...TRANSFORM,
    doc: "The text without white space at either end.",
    examples: [['string_trim("  a b ")', "a b"], ['string_trim("voilà")', "voilà"]],
    run: ([text]) => trimSpace(text),
  }),
  string_length: defineFunction({
    ...TRANSFORM,
    doc: "The number of bytes in the text.",
    returns: "int",
    examples: [['string_length("abc")', "3"], ['string_length("é")', "2"]],
    run: ([text]) => text.length,
  }),
  string_head: defineFunction({
    ...TRANSFORM,
    doc: "The first bytes of the text.",
    params: [TEXT, LENGTH],
    examples: [['string_head("abcde", 2)', "ab"], ['string_head("abcde", "-2")', "abc"]],
    run: ([text, length]) => text.slice(0, length),
  }),
  string_tail: defineFunction({
    ...TRANSFORM,
    doc: "The last bytes of the text.",
    params: [TEXT, LENGTH],
    examples: [['string_tail("abcde", 2)', "de"], ['string_tail("abcde", "-2")', "cde"]],
    run: ([text, length]) => length === 0 ? "" : text.slice(-length),
  }),
  string_replace: defineFunction({
    ...TRANSFORM,
    doc: "The text with every occurrence of one string replaced by another. No regex is involved.",
    params: [TEXT, anyText("The string to look for."), anyText("Its replacement.")],
    examples: [['string_replace("a.b.c", ".", "$&")', "a$&b$&c"]],
    run: ([text, sought, replacement]) => sought === "" ? text : text.split(sought).join(replacement),
  }),
};
