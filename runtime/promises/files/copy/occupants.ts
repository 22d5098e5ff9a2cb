/** What to do about something of another kind in a copy's place. */
import { Failure } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import { type Entry, pathOf } from "../../../host/files/file_system.ts";
import { beside } from "../backups.ts";
import { newDirectoryMode } from "../directories.ts";
import type { FileJob, Subject } from "../job.ts";
import { octal } from "../modes.ts";
import { moveObstruction } from "../obstructions.ts";
import type { Copying } from "./copying.ts";
import type { SourceFile } from "./source.ts";

/** A device, or a directory that is the promiser or has files, is more likely a slip in the policy than an obstruction. */
function isPrecious({ files, promise }: FileJob, { location, path, status }: Subject): boolean {
  if (status.kind !== "directory") return status.kind === "char" || status.kind === "block";
  if (path === promise.promiser) return true;
  using directory = files.openDirectory(location);
  return directory.entries().length > 0;
}

function* moveAside(job: FileJob, occupant: Subject, suffix: string): Changes<boolean> {
  const { location, path } = occupant, aside = beside(location, suffix);
  if (job.files.lstat(aside)) return yield* moveObstruction(job, occupant);
  return yield {
    kind: "move-obstruction",
    target: path,
    intent: `move '${path}' to '${pathOf(aside)}'`,
    done: `Backed up '${path}' as '${pathOf(aside)}'`,
    write: (files) => files.rename(location, aside),
  };
}

/** True when a regular file may now take the name. A link gives way when it does. */
export function* makeWayForFile(
  { job, settings }: Copying,
  from: SourceFile,
  occupant: Subject,
): Changes<boolean> {
  const { path, status } = occupant;
  const mismatch = `Promised file copy ${path} exists but type mismatch with source '${from.path}'`;
  if (settings.type_check) throw new Failure(mismatch);
  if (status.kind === "symlink") {
    job.say(`Removing old symbolic link '${path}' to make way for copy`);
    return true;
  }
  const isAllowed = settings.type_check === false || job.attrs.move_obstructions ||
    (settings.purge && path !== job.promise.promiser);
  if (!isAllowed && isPrecious(job, occupant)) {
    throw new Failure(`${mismatch}: set move_obstructions to have it moved aside`);
  }
  return yield* moveAside(job, occupant, ".cfsaved");
}

/** True when the name is a real directory. A link never is, so a copy cannot leave its tree. */
export function* ensureDirectory(job: FileJob, to: Entry, done: string): Changes<boolean> {
  const occupant = job.find(to), { path } = to;
  if (occupant?.status.kind === "directory") return true;
  if (occupant && !job.attrs.move_obstructions) {
    throw new Failure(
      occupant.status.kind === "symlink"
        ? `Path '${path}' is a symlink. Unable to move it aside without move_obstructions is set`
        : `The object '${path}' is not a directory. Cannot make a new directory without deleting it.`,
    );
  }
  if (occupant && !(yield* moveAside(job, occupant, ".cf-moved"))) return false;
  const mode = newDirectoryMode(job);
  return yield {
    kind: "create-directory",
    target: path,
    intent: `make directory '${path}'`,
    done,
    after: octal(mode),
    write: (files) => files.makeDirectories(to, mode),
  };
}
