/**
 * Mustache templates in CFEngine's dialect. The npm parser is not used: it lacks the `%` and `$` tags, refuses
 * templates that 3.21 takes, and loading any library costs a third of a small run.
 */
import { lineFinder } from "./data_reading.ts";
import { Failure } from "./errors.ts";
import { enforceLimit } from "./limits.ts";
import { withoutMark } from "./saved_text.ts";

export interface Tag {
  /** What follows the opening delimiter: "" for an escaped value, "&" for a plain one, "%" and "$" for JSON. */
  readonly sigil: "" | "&" | "%" | "$" | "#" | "^";
  readonly name: string;
  /** The name, split at its dots. */
  readonly path: readonly string[];
  readonly offset: number;
  /** Of a section. */
  readonly children: Part[];
}

export type Part = string | Tag;

interface Token {
  readonly sigil: Tag["sigil"] | "/" | "!" | "=";
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

type Delimiters = readonly [string, string];

export function mustacheFailure(template: string, offset: number, cause: string): Failure {
  return new Failure(`line ${template.slice(0, offset).split("\n").length}: ${cause}`);
}

function readToken(template: string, start: number, [opener, closer]: Delimiters): Token {
  const inside = start + opener.length;
  const first = template[inside];
  const ending = first === "{" ? `}${closer}` : first === "=" ? `=${closer}` : closer;
  const close = template.indexOf(ending, inside);
  if (close < 0) throw mustacheFailure(template, start, `could not find the end delimiter '${ending}'`);
  const hasSigil = close > inside && "{&%$#^/!=".includes(first);
  return {
    sigil: (!hasSigil ? "" : first === "{" ? "&" : first) as Token["sigil"],
    name: template.slice(hasSigil ? inside + 1 : inside, close).replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, ""),
    start,
    end: close + ending.length,
  };
}

/** A tag that prints nothing takes its line with it, if it stands alone there. */
function extentOf(template: string, token: Token): { start: number; end: number } {
  if (token.sigil === "" || "&%$".includes(token.sigil)) return token;
  let { start, end } = token;
  while (template[start - 1] === " " || template[start - 1] === "\t") start--;
  while (template[end] === " " || template[end] === "\t") end++;
  if (template.startsWith("\r\n", end)) end++;
  const startsLine = template[start - 1] === "\n" || withoutMark(template.slice(0, start)) === "";
  const isAlone = startsLine && (template[end] ?? "\n") === "\n";
  return isAlone ? { start, end: end + 1 } : token;
}

function delimitersIn(template: string, { name, start }: Token): Delimiters {
  const words = name.split(/[ \t]+/);
  if (words.length !== 2) throw mustacheFailure(template, start, `expected two delimiters, not '${name}'`);
  return [words[0], words[1]];
}

/** As in CFEngine, `.a` and `a..b` are `a` and `a.b`. */
function pathOf(name: string): string[] {
  return name === "." ? [] : name.match(/[^.]+/g) ?? [""];
}

export function parseMustache(template: string, onDoubt: (doubt: string) => void): Part[] {
  const lineAt = lineFinder(template);
  const top: Part[] = [];
  const open: Tag[] = [];
  let delimiters: Delimiters = ["{{", "}}"];
  for (let at = 0;;) {
    const parts = open.at(-1)?.children ?? top;
    const next = template.indexOf(delimiters[0], at);
    if (next < 0) {
      parts.push(template.slice(at));
      break;
    }
    const token = readToken(template, next, delimiters);
    const { sigil, name } = token;
    const { start, end } = extentOf(template, token);
    parts.push(template.slice(at, start));
    at = end;
    if (sigil === "=") delimiters = delimitersIn(template, token);
    else if (sigil === "/") {
      // As in 3.21, any name closes the innermost section.
      const section = open.pop();
      if (!section) throw mustacheFailure(template, next, `'${name}' closes no section`);
      if (name !== "" && name !== section.name) {
        onDoubt(`line ${lineAt(next)}: '${name}' is taken to close the section '${section.name}'`);
      }
    } else if (sigil === "" && name.startsWith(">")) {
      onDoubt(`line ${lineAt(next)}: '${name}' gives nothing, as there are no partials`);
    } else if (sigil === "" && name === "") parts.push(template.slice(start, end));
    else if (sigil !== "!") {
      const tag = { sigil, name, path: pathOf(name), offset: next, children: [] };
      parts.push(tag);
      if (sigil === "#" || sigil === "^") enforceLimit("nestingDepth", open.push(tag));
    }
  }
  const unclosed = open.at(-1);
  if (unclosed) {
    throw mustacheFailure(template, unclosed.offset, `section '${unclosed.name}' is never closed`);
  }
  return top;
}
