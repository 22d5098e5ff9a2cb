/** Clearing a path for a directory, a link or a copy. The caller has seen that the policy allows it. */
import type { FileChange } from "../../evaluator/change.ts";
import { pathOf } from "../../host/files/file_system.ts";
import { beside } from "../../host/files/steps/steps.ts";
import { archiving, timestamp } from "./backups.ts";
import type { FileJob, Subject } from "./job.ts";

type Wording = (aside: string) => Pick<FileChange, "intent" | "done" | "notes">;

/** The `clearing` of the change that needs the name. */
export function movingAside(
  { location, path }: Pick<Subject, "location" | "path">,
  suffix: string,
  wording: Wording,
  archive?: string,
): FileChange {
  const to = beside(location, suffix);
  return {
    kind: "move-obstruction",
    target: path,
    ...wording(pathOf(to)),
    steps: [{ move: location, to, archive }],
  };
}

/** As a backup: with the time in a directory's name, and a file into the repository. */
export function savingAside(job: FileJob, occupant: Subject): FileChange {
  const { path, status: { kind } } = occupant;
  const suffix = kind === "directory" ? `${timestamp(job)}.cfsaved.dir` : ".cfsaved";
  const { archive, notes = [] } = kind === "file" ? archiving(job, path + suffix) : {};
  return movingAside(occupant, suffix, (aside) => {
    const what = `${kind === "directory" ? "directory" : "obstructing object"} '${path}' to '${aside}'`;
    return {
      intent: `move ${what}`,
      notes: [`Moved ${what}`, ...notes],
      done: archive && `Archived '${aside}'`,
    };
  }, archive);
}
