/** Making the directories that a promise needs. */
import { Failure } from "../../base/errors.ts";
import { dirname } from "../../base/paths.ts";
import { agentControl } from "../../controls/agent.ts";
import type { Changes, FileChange } from "../../evaluator/change.ts";
import { newFileMode } from "./create.ts";
import type { FileJob } from "./job.ts";
import { applyMode, octal, withSearchWhereReadable } from "../../language/modes.ts";
import { movingAside } from "./obstructions.ts";

export function newDirectoryMode({ context }: FileJob): number {
  const written = context.control(agentControl).default_directory_create_mode;
  const { directory } = context.release.defaultModes;
  return written === undefined ? directory : applyMode(written, directory);
}

/** The nearest thing on the path that exists, if it does not lead to a directory. */
function obstructionOn({ files }: FileJob, path: string): string | undefined {
  while (!files.lstat(path)) path = dirname(path);
  return files.stat(path)?.kind === "directory" ? undefined : path;
}

/**
 * Makes `directory` and its missing parents for the sake of `purpose`, the promised path, and logs `done` if it
 * had to. True when the directory is there.
 */
export function* makeDirectory(
  job: FileJob,
  directory: string,
  purpose: string,
  done: string,
  clearing?: FileChange,
  mode = newDirectoryMode(job),
): Changes<boolean> {
  if (!clearing && job.files.stat(directory)?.kind === "directory") return true;
  const obstruction = clearing ? undefined : obstructionOn(job, directory);
  clearing ??= obstruction === undefined ? undefined : moveAside(job, obstruction, purpose);
  return yield {
    kind: "create-directory",
    target: directory,
    intent: purpose === `${directory}/.`
      ? `create directory '${purpose}'`
      : `make directory '${directory}' for '${purpose}'`,
    done,
    after: octal(mode),
    clearing,
    steps: [{ makeFolder: directory, mode }],
  };
}

export function makePromisedDirectory(job: FileJob, path: string, promised: string): Changes<boolean> {
  const done = `Created directory '${promised}'`;
  if (!job.context.release.newDirectoryTakesPerms) return makeDirectory(job, path, promised, done);
  const mode = job.attrs.perms?.mode ? newFileMode(job) : newDirectoryMode(job);
  const withSearch = job.attrs.perms?.rxdirs ? withSearchWhereReadable(mode) : mode;
  return makeDirectory(job, path, promised, `${done}, mode ${octal(withSearch)}`, undefined, withSearch);
}

function moveAside(job: FileJob, path: string, purpose: string): FileChange {
  if (!job.attrs.move_obstructions) {
    throw new Failure(
      `The object '${path}' is not a directory. Cannot make a new directory without deleting it.`,
    );
  }
  return movingAside(job, { location: path, path }, ".cf-moved", (aside) => {
    const what = `obstructing file/link '${path}' to '${aside}' to make directories for '${purpose}'`;
    return { intent: `move ${what}`, done: `Moved ${what}` };
  });
}
