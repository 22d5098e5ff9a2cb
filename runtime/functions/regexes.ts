/** Functions that match, extract, replace and split with regexes. */
import { compileRegex, type Regex, withFlags } from "../../wasm-core/regex.ts";
import { type ReplacementPart, substitute } from "../../wasm-core/regex_substitution.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { integer } from "../language/kinds.ts";
import { Data } from "../language/values.ts";
import { defineElement } from "./arrays.ts";
import { falseOnFailure } from "./failures.ts";
import { ANCHORED_REGEX, anyText, identifier, unbounded } from "./parameters.ts";
import { firstPieces, splitAtMost } from "./splitting.ts";

const TEXT = anyText("The text.");
const SEPARATOR = anyText("A regex for the separator.");
const SPLIT = {
  category: "data",
  params: [TEXT, SEPARATOR, unbounded(integer("The greatest number of pieces."))],
  returns: "slist",
  effects: "none",
} as const;

/** Groups by name or else by number. */
function capturesOf(regex: Regex, text: string): Map<string, string> | undefined {
  const groups = regex.search(text)?.groups;
  if (!groups) return undefined;
  const names = new Map([...regex.groupNames].map(([name, group]) => [group, name]));
  return new Map(groups.map((group, i) => [names.get(i) ?? String(i), group ?? ""]));
}

const SYMBOLS: Record<string, ReplacementPart> = {
  "&": 0,
  "`": { piece: "before" },
  "'": { piece: "after" },
  "+": { piece: "lastGroup" },
};

function partsOf(replacement: string): ReplacementPart[] {
  return replacement.split(/(\\\$|[$\\]\d{1,2}|\$[&`'+])/).map((piece, i) => {
    if (i % 2 === 0) return piece;
    return piece === "\\$" ? "$" : SYMBOLS[piece[1]] ?? Number(piece.slice(1));
  });
}

function replace(text: string, pattern: string, replacement: string, options: string): string {
  const flags = options.replace(/[^imsxU]/g, "");
  const regex = compileRegex(withFlags(`(?-ms)${flags && `(?${flags})`}`, pattern));
  const parts = options.includes("T") ? [replacement] : partsOf(replacement);
  return substitute(text, regex, parts, options.includes("g") ? "all" : "first");
}

export const REGEX_FUNCTIONS = {
  regcmp: defineFunction({
    doc: "True when the regex matches the whole of the text.",
    category: "data",
    params: [ANCHORED_REGEX, TEXT],
    returns: "context",
    effects: "none",
    examples: [['regcmp("web[0-9]+", "web12")', true], ['regcmp("web", "web12")', false]],
    run: ([pattern, text], context) => falseOnFailure(context, () => compileRegex(pattern).matches(text)),
  }),
  regextract: defineFunction({
    doc: "True when the regex is found in the text. Puts the match and its groups in a classic array.",
    category: "data",
    params: [anyText("The regex."), TEXT, identifier("The array to fill, from index 0.")],
    returns: "context",
    effects: "none",
    examples: [['regextract("(\\d+)-(\\d+)", "10-20", "bounds")', true]],
    run: ([pattern, text, array], context) =>
      falseOnFailure(context, () => {
        const captures = capturesOf(compileRegex(pattern), text);
        for (const [key, group] of captures ?? []) defineElement(context, "regextract", array, [key], group);
        return captures !== undefined;
      }),
  }),
  data_regextract: defineFunction({
    doc:
      "The match of a regex under the key `0`, and each group under its name or number. No result without a match.",
    category: "data",
    params: [anyText("The regex."), TEXT],
    returns: "data",
    effects: "none",
    examples: [['data_regextract("(?<key>\\w+)=(.*)", "a=1")', '{"0":"a=1","2":"1","key":"a"}']],
    run([pattern, text]) {
      const captures = capturesOf(compileRegex(pattern), text);
      return captures && new Data(captures);
    },
  }),
  regex_replace: defineFunction({
    doc:
      "The text with the first match of a regex replaced. `$1` or `\\1` stands for a group, `$&` for the match.",
    category: "data",
    params: [
      TEXT,
      anyText("The regex."),
      anyText("The replacement."),
      anyText(
        "Letters: `g` for every match, `T` for a literal replacement, and PCRE's `i`, `m`, `s`, `x`, `U`.",
      ),
    ],
    returns: "string",
    effects: "none",
    examples: [
      ['regex_replace("a1 B2", "([a-z])(\\d)", "$2$1", "gi")', "1a 2B"],
      ['regex_replace("aaa", "a", "[$&]", "")', "[a]aa"],
    ],
    run: ([text, pattern, replacement, options]) => replace(text, pattern, replacement, options),
  }),
  escape: defineFunction({
    doc: "A regex that matches the text literally.",
    category: "data",
    params: [TEXT],
    returns: "string",
    effects: "none",
    examples: [['escape("10.0.0.1")', "10\\.0\\.0\\.1"]],
    run: ([text]) => text.replace(/[\W_]/g, "\\$&"),
  }),
  lastnode: defineFunction({
    doc: "What follows the last separator in the text.",
    category: "data",
    params: [TEXT, SEPARATOR],
    returns: "string",
    effects: "none",
    examples: [['lastnode("/etc/ssh/config", "/")', "config"], ['lastnode("a/", "/")', ""]],
    run: ([text, separator]) => firstPieces(text, compileRegex(separator), Infinity).at(-1),
  }),
  splitstring: defineFunction({
    ...SPLIT,
    doc: "The first pieces of the text between separators. What lies beyond the limit is dropped.",
    deprecated: true,
    examples: [['splitstring("a:b:c", ":", 2)', ["a", "b"]], ['splitstring("", ":", 2)', []]],
    run: ([text, separator, limit]) =>
      firstPieces(text, compileRegex(separator), limit < 0 ? Infinity : limit),
  }),
  string_split: defineFunction({
    ...SPLIT,
    doc: "The pieces of the text between separators. The last holds all that lies beyond the limit.",
    examples: [['string_split("a:b:c", ":", 2)', ["a", "b:c"]], ['string_split(":a:", ":", 9)', [
      "",
      "a",
      "",
    ]]],
    run: ([text, separator, limit]) =>
      limit < 1 ? undefined : splitAtMost(text, compileRegex(separator), limit),
  }),
};
