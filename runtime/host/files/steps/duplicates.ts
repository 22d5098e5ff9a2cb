/** Giving a file a second place, in ways that can be taken back. */
import { hasCode } from "../../../base/errors.ts";
import { systemError } from "../../errno.ts";
import type { Entry, FileStatus, FileSystem, Location, StagedFile } from "../file_system.ts";
import { ACCESS_ACL } from "../posix_acl.ts";
import { entryAt, waitingPlace } from "./entries.ts";
import type { Attempt } from "./staged_step.ts";

/** The ways in which a volume, or a bind mount, rules a hard link out. */
export const LINK_REFUSALS = ["EXDEV", "EPERM", "EMLINK", "ENOTSUP"];

const CHUNK_BYTES = 256 * 1024;

function commitLike(
  files: FileSystem,
  copy: StagedFile,
  entry: Entry,
  { uid, gid, mode, atime, mtime }: FileStatus,
  acl: Uint8Array | undefined,
): void {
  // With an ACL, the mode's group bits are its mask, which alone would let the whole group in.
  copy.commit({ uid, gid, mode: acl ? mode & ~0o070 : mode, times: { atime, mtime } });
  if (acl || files.getAttribute(entry, ACCESS_ACL)) files.setAttribute(entry, ACCESS_ACL, acl);
}

/**
 * Notes how to bring back what has the name, which is about to be renamed over. A file is held open for that,
 * since a spare name would be left behind by a kill.
 */
function restorerOf({ files, held }: Attempt, entry: Entry): () => void {
  const status = files.lstat(entry);
  const clear = () => void (files.lstat(entry) && files.remove(entry));
  if (!status) return clear;
  if (status.kind === "symlink") {
    const text = files.readLink(entry);
    return () => {
      clear();
      files.symlink(text, entry);
    };
  }
  if (status.kind !== "file") return () => {};
  try {
    const file = held.use(files.openFile(entry)), acl = files.getAttribute(entry, ACCESS_ACL);
    return () => {
      if (files.lstat(entry)?.inode === status.inode) return;
      using copy = files.stageFile(entry);
      const buffer = new Uint8Array(CHUNK_BYTES);
      for (let count; (count = file.read(buffer)) > 0;) copy.write(buffer.subarray(0, count), true);
      commitLike(files, copy, entry, status, acl);
    };
  } catch (error) {
    if (!hasCode(error, "EACCES")) throw error;
    return () => {};
  }
}

/** A rename that a later failure takes back, along with what it overwrote. */
export function renameForNow(attempt: Attempt, from: Location, to: Location): void {
  const { files, held, undos } = attempt, entry = entryAt(files, to, false, held);
  const restore = restorerOf(attempt, entry);
  files.rename(from, entry);
  undos.push(restore, () => files.rename(entry, from));
}

/** Stages a copy with the original's owner, mode, ACL and times, and gives what puts it in the place of `to`. */
export function stageCopy(
  attempt: Attempt,
  from: Location,
  to: Location,
  { mode, isLog }: { mode?: number; isLog?: boolean } = {},
): () => void {
  const { files, held, undos } = attempt;
  const original = files.stat(from), entry = entryAt(files, to, false, held);
  if (!original) throw systemError("ENOENT", `Cannot keep a copy as '${entry.path}'`);
  const acl = mode === undefined ? files.getAttribute(from, ACCESS_ACL) : undefined;
  const copy = held.use(files.stageFile(entry));
  copy.copyFrom(from, isLog);
  return () => {
    undos.push(restorerOf(attempt, entry));
    commitLike(files, copy, entry, { ...original, mode: mode ?? original.mode }, acl);
  };
}

/**
 * As `stageCopy`, for a file or a link that is about to lose its name. A hard link costs nothing and keeps all
 * metadata; the copy is for other volumes and bind mounts.
 */
export function stageDuplicate(attempt: Attempt, from: Location, to: Location): () => void {
  const { files, held, undos } = attempt, entry = entryAt(files, to, false, held);
  const next = waitingPlace(attempt, entry);
  try {
    files.hardLink(from, next);
  } catch (error) {
    if (!hasCode(error, ...LINK_REFUSALS)) throw error;
    if (files.lstat(from)?.kind !== "symlink") return stageCopy(attempt, from, entry);
    files.symlink(files.readLink(from), next);
  }
  return () => {
    undos.push(restorerOf(attempt, entry));
    files.rename(next, entry);
  };
}

/** A free name needs no staging, which matters where a kill's leftover would never be found: it holds the time. */
export function duplicate(attempt: Attempt, from: Location, to: Location): void {
  const { files, undos } = attempt;
  try {
    files.hardLink(from, to);
    undos.push(() => files.remove(to));
  } catch (error) {
    if (!hasCode(error, "EEXIST", ...LINK_REFUSALS)) throw error;
    stageDuplicate(attempt, from, to)();
  }
}
