/** Reading a file for editing, within the size limits, and saving the result. */
import type { UnreadFile } from "../../../../wasm-core/lines.ts";
import { Failure } from "../../../base/errors.ts";
import { enforceLimit } from "../../../base/limits.ts";
import { dirname } from "../../../base/paths.ts";
import { refuseUtf16 } from "../../../base/saved_text.ts";
import { agentControl } from "../../../controls/agent.ts";
import type { Changes, Note } from "../../../evaluator/change.ts";
import type { Basis } from "../../../host/files/steps/steps.ts";
import { backupOf, type PlannedBackup, timestamp } from "../backups.ts";
import { newFileMode } from "../create.ts";
import { makeDirectory } from "../directories.ts";
import type { FileJob } from "../job.ts";
import { octal } from "../../../language/modes.ts";
import { clearingOfLink, obstructingLink } from "../obstructions.ts";
import { templateOf } from "./templates.ts";

const DEFAULT_SIZE_LIMIT = 100_000;
const LARGE_FILE = 1 << 20;
const BACKUP_SUFFIX = ".cf-before-edit";

function refuseOversize({ context }: FileJob, path: string, size: number, limit: number): void {
  if (limit === 0 || size <= limit) return;
  context.log.info(`File '${path}' is bigger than the edit limit. max_file_size = ${size} > ${limit} bytes`);
  throw new Failure(
    `File '${path}' was marked for editing but could not be opened: it is over the limit of ${limit} bytes`,
  );
}

/** In bytes; 0 is no limit. As in 3.21, none applies to what a template replaces. */
function sizeLimitsOf({ attrs, context }: FileJob): { text: number; binary: number } {
  const { editfilesize = DEFAULT_SIZE_LIMIT, editbinaryfilesize = editfilesize } = context.control(
    agentControl,
  );
  const own = templateOf(attrs) ? 0 : attrs.edit_defaults?.max_file_size;
  return { text: own ?? editfilesize, binary: own ?? editbinaryfilesize };
}

function editableSize(job: FileJob, path: string): number {
  const status = job.stat(path);
  if (status?.kind !== "file") {
    throw new Failure(`File '${path}' was marked for editing but is not a regular file`);
  }
  const { text, binary } = sizeLimitsOf(job);
  refuseOversize(job, path, status.size, text && binary && Math.max(text, binary));
  enforceLimit("editedFileBytes", status.size);
  return status.size;
}

/** What is emptied first may be in any encoding. */
function checked(job: FileJob, path: string, isEmptied: boolean, bytes: Uint8Array): Uint8Array {
  const { text, binary } = sizeLimitsOf(job);
  if (!isEmptied) refuseUtf16(bytes, path);
  if (text !== binary) refuseOversize(job, path, bytes.length, bytes.includes(0) ? binary : text);
  return bytes;
}

export function readForEditing(job: FileJob, path: string, isEmptied: boolean): Uint8Array {
  editableSize(job, path);
  return checked(job, path, isEmptied, job.files.readFile(path));
}

/** A large file is read only once there is room for it among the lines. */
export function openForEditing(job: FileJob, path: string, isEmptied: boolean): Uint8Array | UnreadFile {
  const length = editableSize(job, path);
  if (length <= LARGE_FILE) return checked(job, path, isEmptied, job.files.readFile(path));
  return {
    length,
    readInto(room) {
      using file = job.files.openFile(path);
      let filled = 0;
      for (let count = 1; count > 0 && filled < length; filled += count) {
        count = file.read(room.subarray(filled));
      }
      return checked(job, path, isEmptied, room.subarray(0, filled)).length;
    },
  };
}

/** Of the file that the path leads to. */
function backupBeforeEdit(job: FileJob, path: string): PlannedBackup | undefined {
  const { edit_backup, rotate } = job.attrs.edit_defaults ?? {};
  if (edit_backup === "false" || job.files.stat(path)?.kind !== "file") return undefined;
  return backupOf(
    job,
    job.files.lstat(path)?.kind === "symlink" ? job.files.realPath(path) : path,
    (edit_backup === "timestamp" ? timestamp(job) : "") + BACKUP_SUFFIX,
    edit_backup === "rotate" ? rotate || 1 : undefined,
  );
}

/** A missing file is made in the same step, so that no empty one is ever seen. */
export function* saveEdited(
  job: FileJob,
  path: string,
  content: Uint8Array,
  { intent, done, basis }: { intent: string; done: string; basis?: Basis },
  untold: readonly Note[] = [],
): Changes {
  const link = obstructingLink(job, path);
  const isNew = !basis && (link !== undefined || !job.files.stat(path));
  if (isNew && !link && job.files.lstat(path)?.kind === "symlink") {
    throw new Failure(`Will not create '${path}' through a link that leads nowhere`);
  }
  if (isNew && !(yield* makeDirectory(job, dirname(path), path, `Created directory for '${path}'`))) return;
  const mode = isNew ? newFileMode(job) : undefined;
  const backup = link ? undefined : backupBeforeEdit(job, path);
  const creation = mode === undefined ? [] : [`Created file '${path}', mode ${octal(mode)}`];
  yield {
    kind: isNew ? "create" : "edit",
    target: path,
    intent,
    notes: [...backup?.notes ?? [], ...creation, ...untold],
    done,
    clearing: link && clearingOfLink(job, link),
    steps: [{ install: path, content, mode, backup, basis, replacesLink: link !== undefined }],
  };
}
