/** The one way in which files promises give a file new content: staged, validated, backed up, then swapped in. */
import { Failure, SystemError } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { Outcome } from "../../evaluator/keeping/outcome.ts";
import type { Change, Changes } from "../../evaluator/promise_type.ts";
import {
  type Entry,
  type FileReader,
  type FileSystem,
  type Location,
  type NewMetadata,
  pathOf,
  type StagedFile,
} from "../../host/files/file_system.ts";
import { holdsBytes } from "../../host/files/same_content.ts";
import { splitCommandLine } from "../../host/processes/command_line.ts";
import { type Backup, backUp } from "./backups.ts";
import type { FileJob, Subject } from "./job.ts";

/** Larger files are not read for a diff. */
const LARGEST_DIFFED = 16 << 20;

/** The bytes that new content was worked out from. */
export interface Basis {
  readonly bytes: Uint8Array;
  /** Set when the file turns out to hold them no longer. */
  isStale?: boolean;
}

export interface Replacement extends Pick<Change, "kind" | "intent" | "done" | "warning"> {
  /** A path's last link is followed; an entry that is a link is replaced. */
  readonly location: Location;
  /** The new bytes; or a local file to copy; or a function that streams them, which a dry run calls too. */
  readonly content: Uint8Array | { readonly copyOf: Location } | ((staged: StagedFile) => void);
  /** For a file that does not exist yet; 600 by default. */
  readonly mode?: number;
  /** In place of what the old file had. */
  readonly metadata?: NewMetadata;
  readonly backup?: Backup;
  /** If another writer has changed the file since, the change is skipped, lest that work be lost. */
  readonly basis?: Basis;
  /** Called once the new content is in place, before `done` is logged, with the backup's path if one was made. */
  onReplaced?(backupPath: string | undefined): void;
}

function validate(job: FileJob, staged: StagedFile): void {
  const command = job.attrs.validate_with;
  // A dry run runs no commands, and has no file to show.
  if (command === undefined || job.promise.warnOnly) return;
  const { exitCode, output } = job.context.realHost.commands.run({
    argv: [...splitCommandLine(command), staged.reveal()],
  });
  if (exitCode === 0) return;
  const ending = exitCode === undefined ? "was ended by a signal" : `exited with ${exitCode}`;
  const words = output.trim();
  throw new Failure(`the new content was rejected: '${command}' ${ending}${words && `: ${words}`}`);
}

export function fillStagedFile(staged: StagedFile, content: Replacement["content"]): void {
  if (content instanceof Uint8Array) staged.write(content);
  else if (typeof content === "function") content(staged);
  else staged.copyFrom(content.copyOf);
}

/** Keeps other agents from replacing an edited file between this one's last look at it and its own rename. */
function turnToCommit(
  { promise, context: { realHost: { files, directories } } }: FileJob,
): Disposable | undefined {
  if (promise.warnOnly) return undefined;
  try {
    return files.lock(joinPath(directories.state, "edits.lock"), true);
  } catch (error) {
    // A full or read-only work directory must not stop repairs elsewhere.
    if (error instanceof SystemError) return undefined;
    throw error;
  }
}

function replaceAt(job: FileJob, files: FileSystem, entry: Entry, replacement: Replacement): Outcome | void {
  const { content, backup, basis } = replacement;
  using staged = files.stageFile(entry, replacement.mode);
  fillStagedFile(staged, content);
  validate(job, staged);
  using _turn = basis && turnToCommit(job);
  if (basis && !(files.lstat(entry) && holdsBytes(files, entry, basis.bytes))) {
    basis.isStale = true;
    return "skipped";
  }
  const backupPath = backup && files.lstat(entry)?.kind === "file"
    ? backUp(job, files, entry, backup)
    : undefined;
  staged.commit(replacement.metadata);
  replacement.onReplaced?.(backupPath);
}

function replace(job: FileJob, files: FileSystem, replacement: Replacement): Outcome | void {
  const { location } = replacement;
  if (typeof location !== "string") return replaceAt(job, files, location, replacement);
  const entry = files.locate(location, files.lstat(location)?.kind === "symlink");
  using _directory = entry.directory;
  return replaceAt(job, files, entry, replacement);
}

function diffOf(files: FileReader, { location, content }: Replacement): Change["content"] {
  if (typeof content === "function") return undefined;
  const isLarge = (file: Location) => (files.stat(file)?.size ?? 0) > LARGEST_DIFFED;
  if (isLarge(location) || (!(content instanceof Uint8Array) && isLarge(content.copyOf))) return undefined;
  return () => ({
    before: files.stat(location)?.kind === "file" ? files.readFile(location) : undefined,
    after: content instanceof Uint8Array ? content : files.readFile(content.copyOf),
  });
}

export function diffOfRemoval(files: FileReader, { location, status }: Subject): Change["content"] {
  if (status.kind !== "file" || status.size > LARGEST_DIFFED) return undefined;
  return () => ({ before: files.readFile(location), after: undefined });
}

/** True when the content was replaced, in fact or in rehearsal. The caller has seen that it differs. */
export function* replaceContent(job: FileJob, replacement: Replacement): Changes<boolean> {
  const { kind, intent, done, warning, location, content } = replacement;
  return yield {
    kind,
    target: pathOf(location),
    intent,
    done,
    warning,
    content: diffOf(job.files, replacement),
    copies: "copyOf" in content ? pathOf(content.copyOf) : undefined,
    write: (files) => replace(job, files, replacement),
  };
}
