import { decodeText } from "../base/bytes.ts";
import { positionOf } from "./positions.ts";
import type { SourceFile, Span } from "./syntax_tree.ts";

/** A mistake in policy, or something worth knowing about it. Checking goes on after one. */
export interface Diagnostic {
  readonly severity: "error" | "warning" | "note";
  readonly code: string;
  readonly file: SourceFile;
  readonly span: Span;
  readonly message: string;
  readonly hint?: string;
}

const EXCERPT_MARGIN = 100;

/** Collects the diagnostics about one file. */
export class Findings {
  constructor(readonly file: SourceFile, private readonly diagnostics: Diagnostic[]) {}

  add(severity: Diagnostic["severity"], code: string, span: Span, message: string, hint?: string): void {
    this.diagnostics.push({ severity, code, file: this.file, span, message, hint });
  }

  error(code: string, span: Span, message: string, hint?: string): void {
    this.add("error", code, span, message, hint);
  }
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

export function formatDiagnostic({ severity, code, file, span, message, hint }: Diagnostic): string {
  const { line, column } = positionOf(file, span.start);
  const newline = file.text.indexOf("\n", span.start);
  const lineEnd = newline < 0 ? file.text.length : newline;
  const shown = (from: number, to: number) => file.text.slice(from, to).replace(/[^ -~\x80-\xff]/g, " ");
  const before = shown(span.start - Math.min(column - 1, EXCERPT_MARGIN), span.start);
  const after = shown(span.start, Math.min(lineEnd, span.start + EXCERPT_MARGIN));
  const carets = "^".repeat(Math.max(1, decodeText(after.slice(0, span.end - span.start)).length));
  const gutter = String(line).padStart(3);
  return `${file.path}:${line}:${column}: ${severity}: ${message} [${code}]\n` +
    `${gutter} | ${before}${after}\n` +
    `${" ".repeat(gutter.length)} | ${" ".repeat(decodeText(before).length)}${carets}${
      hint ? ` ${hint}` : ""
    }\n`;
}
