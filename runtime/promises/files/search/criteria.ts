/** The criteria of `file_select`, each a test of one file. */
import type { FileKind, FileStatus } from "../../../host/files/file_system.ts";
import type { CommandResult } from "../../../host/processes/commands.ts";
import type { Range } from "../../../language/kinds.ts";
import { compileRegex } from "../../../../wasm-core/regex.ts";
import { wordsOfCommand } from "../file_command.ts";
import type { FileJob } from "../job.ts";
import { applyMode } from "../../../language/modes.ts";
import type { Named } from "./rules.ts";
import type { FileSelect } from "./schema.ts";

/** A file that may be selected, here or on a server. What costs a call is asked for only when it decides. */
export interface Candidate extends Named {
  readonly kind: FileKind;
  status(): FileStatus;
  linkTarget(): string;
}

export type Test = (file: Candidate) => boolean;

const KINDS: Record<string, FileKind | undefined> = {
  plain: "file",
  reg: "file",
  dir: "directory",
  symlink: "symlink",
  socket: "socket",
  fifo: "fifo",
  char: "char",
  block: "block",
};

function matching(
  patterns: readonly string[] | undefined,
  textOf: (file: Candidate) => string,
): Test | undefined {
  const regexes = patterns?.map(compileRegex);
  return regexes && ((file) => {
    const text = textOf(file);
    for (let i = 0; i < regexes.length; i++) if (regexes[i].matches(text)) return true;
    return false;
  });
}

function within(range: Range | undefined, field: "size" | "atime" | "ctime" | "mtime"): Test | undefined {
  return range && ((file) => {
    const value = file.status()[field];
    return value >= range.min && value <= range.max;
  });
}

function ownedBy(
  patterns: readonly string[] | undefined,
  field: "uid" | "gid",
  nameOf: (id: number) => string | undefined,
) {
  const byId = matching(patterns, (file) => String(file.status()[field]));
  const byName = matching(patterns, (file) => nameOf(file.status()[field]) ?? "none");
  return byId && byName && ((file: Candidate) => byId(file) || byName(file));
}

/** Runs `exec_program` at most once for a file, whichever criteria ask. Undefined when conditions rule it out. */
function programRunner(job: FileJob): (file: Candidate) => CommandResult | undefined {
  let last: { file: Candidate; result: CommandResult | undefined } | undefined;
  return (file) => {
    if (last?.file === file) return last.result;
    const command = job.focusOn(file.path) ? job.attrs.file_select?.exec_program : undefined;
    const words = (line: string) => wordsOfCommand(line, file.path);
    last = {
      file,
      result: command ? job.context.host.ask(command, words, { stderr: "discard" }) : undefined,
    };
    return last.result;
  };
}

/** By their names in `file_result`, cheapest first. Those that the body does not give are undefined. */
export function criteriaOf(job: FileJob, select: FileSelect): Record<string, Test | undefined> {
  const { accounts } = job.context.host;
  const { file_types, search_mode, exec_program, exec_regex } = select;
  const leadsTo = matching(select.issymlinkto, (file) => file.linkTarget());
  const run = programRunner(job);
  return {
    file_types: file_types && ((file) => file_types.some((type) => KINDS[type] === file.kind)),
    bsdflags: select.search_bsdflags && (() => false),
    leaf_name: matching(select.leaf_name, (file) => file.name),
    path_name: matching(select.path_name, (file) => file.path),
    issymlinkto: leadsTo && ((file) => file.kind === "symlink" && leadsTo(file)),
    size: within(select.search_size, "size"),
    atime: within(select.atime, "atime"),
    ctime: within(select.ctime, "ctime"),
    mtime: within(select.mtime, "mtime"),
    mode: search_mode &&
      ((file) => search_mode.some((rule) => applyMode(rule, file.status().mode) === file.status().mode)),
    owner: ownedBy(select.search_owners, "uid", (uid) => accounts.userById(uid)?.name),
    group: ownedBy(select.search_groups, "gid", (gid) => accounts.groupById(gid)?.name),
    exec_program: exec_program === undefined ? undefined : (file) => run(file)?.exitCode === 0,
    exec_regex: exec_regex === undefined ? undefined : (file) => {
      const lines = run(file)?.output.match(/[^\n]*\n|[^\n]+/g) ?? [];
      return lines.some((line) => compileRegex(exec_regex).matches(line.replace(/\n$/, "")));
    },
  };
}
