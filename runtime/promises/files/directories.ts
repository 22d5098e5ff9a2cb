/** Making the directories that a promise needs. */
import { Failure } from "../../base/errors.ts";
import { dirname } from "../../base/paths.ts";
import type { Changes, FileChange } from "../../evaluator/change.ts";
import type { FileJob } from "./job.ts";
import { octal } from "./modes.ts";
import { movingAside } from "./obstructions.ts";

export function newDirectoryMode({ context }: FileJob): number {
  return context.release.defaultModes.directory;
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
): Changes<boolean> {
  if (!clearing && job.files.stat(directory)?.kind === "directory") return true;
  const obstruction = clearing ? undefined : obstructionOn(job, directory);
  clearing ??= obstruction === undefined ? undefined : moveAside(job, obstruction, purpose);
  const mode = newDirectoryMode(job);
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
