/** The `delete` step, and the removal of dead links. */
import { Failure } from "../../base/errors.ts";
import type { Change, Changes } from "../../evaluator/change.ts";
import type { Location } from "../../host/files/file_system.ts";
import type { FileJob, Subject } from "./job.ts";
import type { Deletion } from "./schema.ts";

function isEmpty({ files }: FileJob, location: Location): boolean {
  using directory = files.openDirectory(location);
  return directory.entries().length === 0;
}

function isSpared(job: FileJob, { location, status }: Subject, { rmdirs, dirlinks }: Deletion): boolean {
  if (status.kind === "directory") return !rmdirs;
  return status.kind === "symlink" && dirlinks === "keep" && job.files.stat(location)?.kind === "directory";
}

/** True when the file is gone. */
export function* deleteFile(job: FileJob, file: Subject, deletion: Deletion): Changes<boolean> {
  const { location, path, status } = file;
  if (isSpared(job, file, deletion)) {
    job.kept();
    return false;
  }
  if (status.kind === "directory" && !isEmpty(job, location)) {
    // A search or a pattern leaves behind what it did not select, and so the directories that hold that.
    if (job.attrs.depth_search) return false;
    if (!job.promise.promiser.startsWith(path)) {
      job.promise.record("skipped");
      return false;
    }
    throw new Failure(`Cannot delete directory '${path}': it is not empty`);
  }
  const what = `${status.kind === "directory" ? "directory" : "file"} '${path}'`;
  return yield {
    kind: "delete",
    target: path,
    intent: `delete ${what}`,
    done: `Deleted ${what}`,
    steps: [{ remove: location }],
  };
}

export function isDeadLink({ files }: FileJob, { location, status }: Subject): boolean {
  return status.kind === "symlink" && !files.stat(location);
}

export function deadLinkRemoval({ location, path }: Subject): Change {
  return {
    kind: "delete",
    target: path,
    intent: `remove dead link '${path}'`,
    done: `Removed dead link '${path}'`,
    steps: [{ remove: location }],
  };
}
