/** The `rename` step: a new name, disabling, or rotation. */
import { Failure } from "../../base/errors.ts";
import { basename, dirname, isAbsolute, joinPath } from "../../base/paths.ts";
import type { Changes } from "../../evaluator/change.ts";
import { type FileStatus, type Location, pathOf } from "../../host/files/file_system.ts";
import { isSameFile } from "../../host/files/identity.ts";
import { placeOf, placesOnTheWay } from "../../host/files/real_paths.ts";
import { beside } from "../../host/files/steps/steps.ts";
import { DATABASE_NAME, DATABASE_PARTS } from "../../state/database_files.ts";
import { archiving } from "./backups.ts";
import type { FileJob, Subject } from "./job.ts";
import { applyMode, octal } from "../../language/modes.ts";
import type { Renaming } from "./schema.ts";

function newLocation({ location, path }: Subject, name: string): Location {
  if (isAbsolute(name)) return name;
  return typeof location === "string" || name.includes("/")
    ? joinPath(dirname(path), name)
    : location.directory.entry(name);
}

function* giveNewName(job: FileJob, file: Subject, name: string): Changes<boolean> {
  const to = newLocation(file, name);
  const what = `file '${file.path}' to '${pathOf(to)}'`;
  if (placeOf(job.files, to) === placeOf(job.files, file.location)) return false;
  if (file.status.kind === "symlink" && placesOnTheWay(job.files, file.path).has(placeOf(job.files, to))) {
    throw new Failure(`Will not rename ${what}: it is a link, and would replace what it leads to`);
  }
  // In a search, each file would overwrite the one before.
  if (job.attrs.depth_search && job.files.lstat(to)) {
    throw new Failure(`Will not rename ${what}, which exists`);
  }
  return yield {
    kind: "rename",
    target: file.path,
    intent: `rename ${what}`,
    done: `Renamed ${what}`,
    before: file.path,
    after: pathOf(to),
    steps: [{ move: file.location, to, goesLive: true }],
  };
}

function disabledMode({ context }: FileJob, { status }: Subject, { disable_mode }: Renaming): number {
  if (disable_mode) return applyMode(disable_mode, status.mode);
  return context.release.defaultModes.disabled ?? status.mode;
}

function* disable(job: FileJob, file: Subject, renaming: Renaming, suffix: string): Changes<boolean> {
  const { location, path, status } = file;
  if (status.kind === "symlink") {
    return yield {
      kind: "delete",
      target: path,
      intent: `disable link '${path}'`,
      done: `Disabled symbolic link '${path}' by deleting it`,
      steps: [{ remove: location }],
    };
  }
  const mode = disabledMode(job, file, renaming);
  const aside = beside(location, suffix);
  const { archive, notes = [] } = status.kind === "file" ? archiving(job, pathOf(aside)) : {};
  return yield {
    kind: "disable",
    target: path,
    intent: `rename '${status.kind === "directory" ? "directory" : "file"}' '${path}'`,
    before: `${path} ${octal(status.mode)}`,
    after: `${pathOf(aside)} ${octal(mode)}`,
    notes: [
      `Changed permissions of '${path}' to 'mode ${octal(mode)}'`,
      `Disabled file '${path}' by renaming to '${pathOf(aside)}' with mode ${octal(mode)}`,
      ...notes,
    ],
    steps: [{ move: location, to: aside, archive, mode: mode === status.mode ? undefined : mode }],
  };
}

/** Emptied in place, it would be lost, and would kill each program that has it mapped. A replaced one is restored. */
function isStateDatabase({ files, context }: FileJob, status: FileStatus): boolean {
  const database = joinPath(context.host.directories.state, DATABASE_NAME);
  return DATABASE_PARTS.some((part) => isSameFile(files.stat(database + part), status));
}

function* rotate(job: FileJob, { location, path, status: own }: Subject, count: number): Changes {
  const status = typeof location === "string" ? job.files.stat(location) : own;
  if (status?.kind !== "file") {
    if (job.attrs.depth_search) return;
    throw new Failure(`Cannot rotate '${path}': it is not a regular file`);
  }
  if (own.kind === "symlink" && basename(path) !== basename(job.promise.promiser)) {
    throw new Failure(`Will not rotate through the link '${path}', which only a pattern names`);
  }
  if (count === 0 && status.size === 0) return job.kept();
  yield {
    kind: count === 0 ? "truncate" : "rotate",
    target: path,
    intent: count === 0 ? `truncate '${path}'` : `rotate file '${path}' in ${count} fifo`,
    done: count === 0 ? `Truncated '${path}'` : `Rotated file '${path}' in ${count} fifo`,
    steps: [{ rotate: location, keeps: count, replaces: isStateDatabase(job, status) }],
  };
}

/** True when the file is no longer at its path. */
export function* renameFile(job: FileJob, file: Subject, renaming: Renaming): Changes<boolean> {
  const suffix = renaming.disable_suffix || ".cfdisabled";
  // A search meets what it disabled before.
  const disables = renaming.disable && !(job.attrs.depth_search && file.path.endsWith(suffix));
  if (disables) job.context.log.warning(`File object '${file.path}' exists, contrary to promise`);
  if (renaming.newname) return yield* giveNewName(job, file, renaming.newname);
  if (disables) return yield* disable(job, file, renaming, suffix);
  if (renaming.rotate !== undefined) yield* rotate(job, file, renaming.rotate);
  return false;
}
