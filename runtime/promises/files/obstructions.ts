/** Clearing a path for a directory, a link or a copy. The caller has seen that the policy allows it. */
import { Failure } from "../../base/errors.ts";
import { isAbsolute, joinPath } from "../../base/paths.ts";
import type { FileChange } from "../../evaluator/change.ts";
import { type Location, pathOf } from "../../host/files/file_system.ts";
import { placeOf, placesOnTheWay } from "../../host/files/real_paths.ts";
import { beside } from "../../host/files/steps/steps.ts";
import { archiving, timestamp } from "./backups.ts";
import type { FileJob, Subject } from "./job.ts";

type Wording = (aside: string) => Pick<FileChange, "intent" | "done" | "notes">;

/** The path of the promise's own source, if that is on this host. */
export function localSourceOf({ attrs, context }: FileJob): string | undefined {
  const { source, servers } = attrs.copy_from ?? {};
  const isLocal = !servers?.length || servers.includes("localhost");
  if (source === undefined || !isLocal) return undefined;
  return isAbsolute(source) ? source : joinPath(context.host.currentDirectory(), source);
}

/** The names by which a local source is reached. */
export function placesOfSource(job: FileJob): ReadonlySet<string> {
  const source = localSourceOf(job);
  return source === undefined ? new Set() : placesOnTheWay(job.files, source);
}

/** `places` are those on the way to the source. */
export function refuseToDisplace(job: FileJob, location: Location, places: ReadonlySet<string>): void {
  if (places.has(placeOf(job.files, location))) {
    throw new Failure(`Will not replace '${pathOf(location)}': it is the source, or leads to it`);
  }
}

/** A link in the place of a file whose whole content is promised. Without leave to move it, it is written through. */
export function obstructingLink(job: FileJob, path: string): Subject | undefined {
  const { move_obstructions, link_from, copy_from, content, edit_template, edit_template_string } = job.attrs;
  if (!move_obstructions || link_from || copy_from) return undefined;
  const occupant = (content ?? edit_template ?? edit_template_string) === undefined
    ? undefined
    : job.find(path);
  return occupant?.status.kind === "symlink" ? occupant : undefined;
}

/** The `clearing` of the change that needs the name. */
export function movingAside(
  job: FileJob,
  { location, path }: Pick<Subject, "location" | "path">,
  suffix: string,
  wording: Wording,
  archive?: string,
): FileChange {
  refuseToDisplace(job, location, placesOfSource(job));
  const to = beside(location, suffix);
  return {
    kind: "move-obstruction",
    target: path,
    ...wording(pathOf(to)),
    steps: [{ move: location, to, archive }],
  };
}

/** For an `obstructingLink`. */
export function clearingOfLink(job: FileJob, link: Subject): FileChange {
  if (job.context.release.obstructingLinkIsSaved) return savingAside(job, link);
  return movingAside(job, link, ".cf-moved", (aside) => {
    const what = `obstructing path '${link.path}' to '${aside}'`;
    return { intent: `move ${what}`, done: `Moved ${what}` };
  });
}

/** As a backup: with the time in a directory's name, and a file into the repository. */
export function savingAside(job: FileJob, occupant: Subject): FileChange {
  const { path, status: { kind } } = occupant;
  const suffix = kind === "directory" ? `${timestamp(job)}.cfsaved.dir` : ".cfsaved";
  const { archive, notes = [] } = kind === "file" ? archiving(job, path + suffix) : {};
  return movingAside(job, occupant, suffix, (aside) => {
    const what = `${kind === "directory" ? "directory" : "obstructing object"} '${path}' to '${aside}'`;
    return {
      intent: `move ${what}`,
      notes: [`Moved ${what}`, ...notes],
      done: archive && `Archived '${aside}'`,
    };
  }, archive);
}
