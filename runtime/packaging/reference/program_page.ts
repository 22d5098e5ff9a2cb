import { flagSpelling, type ProgramDescription, usageLine } from "../../cli/help.ts";
import { type Blocks, code, fenced, prose, table } from "./markdown.ts";

function programSection(program: ProgramDescription): Blocks {
  const { name, summary, details, flags } = program;
  const rows = Object.entries(flags).map(([long, flag]) => [code(flagSpelling(long, flag).trim()), flag.doc]);
  return [
    `## ${name}`,
    prose(summary),
    fenced("text", [usageLine(program), details].filter(Boolean).join("\n\n")),
    ...table(["Flag", "Meaning"], rows),
  ];
}

export function programPage(programs: readonly ProgramDescription[]): Blocks {
  const index = programs.map(({ name, summary }) => [`[${code(name)}](#${name})`, summary]);
  return ["# Programs", ...table(["Program", "Purpose"], index), ...programs.flatMap(programSection)];
}
