/** What to do about something of another kind in a copy's place. */
import { Failure } from "../../../base/errors.ts";
import type { Changes, FileChange } from "../../../evaluator/change.ts";
import type { Entry } from "../../../host/files/file_system.ts";
import { beside } from "../../../host/files/steps/steps.ts";
import { newDirectoryMode } from "../directories.ts";
import type { FileJob, Subject } from "../job.ts";
import { octal } from "../../../language/modes.ts";
import { movingAside, savingAside } from "../obstructions.ts";
import type { Copying } from "./copying.ts";
import type { SourceFile } from "./source.ts";

/** A device, or a directory that is the promiser or has files, is more likely a slip in the policy than an obstruction. */
function isPrecious({ files, promise }: FileJob, { location, path, status }: Subject): boolean {
  if (status.kind !== "directory") return status.kind === "char" || status.kind === "block";
  if (path === promise.promiser) return true;
  using directory = files.openDirectory(location);
  return directory.entries().length > 0;
}

function moveAside(job: FileJob, occupant: Subject, suffix: string): FileChange {
  const { location, path } = occupant;
  if (job.files.lstat(beside(location, suffix))) return savingAside(job, occupant);
  return movingAside(job, occupant, suffix, (aside) => ({
    intent: `move '${path}' to '${aside}'`,
    done: `Backed up '${path}' as '${aside}'`,
  }));
}

/** What must be done before a regular file can take the name. Nothing for a link, which gives way. */
export function clearingForFile(
  { job, settings }: Copying,
  from: SourceFile,
  occupant: Subject,
): FileChange | undefined {
  const { path, status } = occupant;
  const mismatch = `Promised file copy ${path} exists but type mismatch with source '${from.path}'`;
  if (settings.type_check) throw new Failure(mismatch);
  if (status.kind === "symlink") return undefined;
  const isAllowed = settings.type_check === false || job.attrs.move_obstructions ||
    (settings.purge && path !== job.promise.promiser);
  if (!isAllowed && isPrecious(job, occupant)) {
    throw new Failure(`${mismatch}: set move_obstructions to have it moved aside`);
  }
  return moveAside(job, occupant, ".cfsaved");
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
  const mode = newDirectoryMode(job);
  return yield {
    kind: "create-directory",
    target: path,
    intent: `make directory '${path}'`,
    done,
    after: octal(mode),
    clearing: occupant && moveAside(job, occupant, ".cf-moved"),
    steps: [{ makeFolder: to, mode }],
  };
}
