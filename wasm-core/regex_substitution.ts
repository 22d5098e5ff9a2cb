/** Replaces the matches of a regex in one text, all within the module. */
import { LimitExceeded, limitMessage, LIMITS } from "../runtime/base/limits.ts";
import { core, type Pointer, readText, Stage } from "./core.ts";
import { type Regex, stage } from "./regex.ts";

interface SubstitutionExports {
  beginSubstitution(program: Pointer, template: Pointer, length: number): void;
  substitute(text: Pointer, length: number, firstOnly: boolean, mostBytes: number): number;
  substitutedText(): Pointer;
  endSubstitution(): void;
}

/** As `Piece` in assembly/regex/substitution.ts. */
const PIECES = { before: "<", after: ">", lastGroup: "+" } as const;

/** Text, a group's number, or another piece of the text that was searched. */
export type ReplacementPart = string | number | { piece: keyof typeof PIECES };

const templates = new Stage();

/** The replacement as the module reads it. */
export function templateOf(parts: readonly ReplacementPart[]): string {
  return parts.map((part) => {
    if (typeof part === "string") return part.split("$").join("$$");
    return typeof part === "number" ? `$${part};` : `$${PIECES[part.piece]}`;
  }).join("");
}

/** After an empty match the search moves on by a byte. */
export function substitute(
  text: string,
  regex: Regex,
  parts: readonly ReplacementPart[],
  occurrences: "first" | "all",
): string {
  const wasm = core<SubstitutionExports>();
  const template = templateOf(parts);
  const mostBytes = Math.max(LIMITS.expandedTextBytes, text.length);
  wasm.beginSubstitution(regex.program, templates.put(template), template.length);
  try {
    const length = wasm.substitute(stage(text), text.length, occurrences === "first", mostBytes);
    if (length < 0) throw regex.limitFailure(length);
    if (length > mostBytes) throw new LimitExceeded(limitMessage("expandedTextBytes"));
    return readText(wasm.substitutedText(), length);
  } finally {
    wasm.endSubstitution();
  }
}
