/** Clearing a path for a link or a copy. */
import type { Changes } from "../../evaluator/promise_type.ts";
import { pathOf } from "../../host/files/file_system.ts";
import { beside, moveToRepository, timestamp } from "./backups.ts";
import type { FileJob, Subject } from "./job.ts";

/** Saves the object under another name. The caller has seen that the policy allows it. */
export function* moveObstruction(job: FileJob, { location, path, status }: Subject): Changes<boolean> {
  const isDirectory = status.kind === "directory";
  const aside = beside(location, isDirectory ? `${timestamp(job)}.cfsaved.dir` : ".cfsaved");
  const what = `${isDirectory ? "directory" : "obstructing object"} '${path}' to '${pathOf(aside)}'`;
  return yield {
    kind: "move-obstruction",
    target: path,
    intent: `move ${what}`,
    write(files) {
      files.rename(location, aside);
      job.say(`Moved ${what}`);
      if (moveToRepository(job, files, aside)) job.say(`Archived '${pathOf(aside)}'`);
    },
  };
}
