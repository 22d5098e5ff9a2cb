import { TROTH_VERSION } from "../base/version.ts";
import type { Flag, Flags } from "./arguments.ts";

export interface ProgramDescription {
  readonly name: string;
  /** One line: what the program is for. */
  readonly summary: string;
  /** What follows the options in the usage line, such as "[FILE]". */
  readonly operands?: string;
  /** Further paragraphs for the help and the man page. */
  readonly details?: string;
  readonly flags: Flags;
}

const FLAG_COLUMN = 34;

export function flagSpelling(name: string, flag: Flag): string {
  const value = !flag.value ? "" : flag.optionalValue ? `[=${flag.value}]` : ` ${flag.value}`;
  return `${flag.short ? `-${flag.short}, ` : "    "}--${name}${value}`;
}

export function usageLine({ name, operands = "" }: ProgramDescription): string {
  return `${name} [OPTIONS] ${operands}`.trimEnd();
}

export function helpText(program: ProgramDescription): string {
  const { summary, details, flags } = program;
  const rows = Object.entries(flags).map(([long, flag]) => {
    const left = `  ${flagSpelling(long, flag)}`;
    return (left.length < FLAG_COLUMN ? left.padEnd(FLAG_COLUMN) : `${left}\n${" ".repeat(FLAG_COLUMN)}`) +
      flag.doc;
  });
  const usage = `Usage: ${usageLine(program)}`;
  return `${[usage, summary, details, `Options:\n${rows.join("\n")}`].filter(Boolean).join("\n\n")}\n`;
}

function roff(text: string): string {
  return text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replace(/^[.']/gm, "\\&$&");
}

export function manPage({ name, summary, operands, details, flags }: ProgramDescription): string {
  return [
    `.TH ${roff(name.toUpperCase())} 8 "" "Troth ${TROTH_VERSION}" "System Administration"`,
    `.SH NAME\n${roff(`${name} - ${summary}`)}`,
    `.SH SYNOPSIS\n.B ${roff(name)}\n${roff(`[OPTIONS] ${operands ?? ""}`.trimEnd())}`,
    ...details ? [`.SH DESCRIPTION\n.nf\n${roff(details)}\n.fi`] : [],
    ".SH OPTIONS",
    ...Object.entries(flags).map(([long, flag]) =>
      `.TP\n.B ${roff(flagSpelling(long, flag).trim())}\n${roff(flag.doc)}`
    ),
    "",
  ].join("\n");
}
