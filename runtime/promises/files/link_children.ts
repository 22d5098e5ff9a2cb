/** The `link_from` step with `link_children`: a directory of links to another's entries. */
import { Failure } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { Changes } from "../../evaluator/change.ts";
import { placesOnTheWay } from "../../host/files/real_paths.ts";
import { makeDirectory } from "./directories.ts";
import type { FileJob } from "./job.ts";
import { isCopied, keepLink, sourcePath } from "./links.ts";
import { refuseToDisplace, savingAside } from "./obstructions.ts";
import type { LinkFrom } from "./schema.ts";
import { admitsName, entersDirectory, levelsOf } from "./search/rules.ts";

function* ensureDirectory(job: FileJob, path: string, source: string): Changes<boolean> {
  const present = job.find(path);
  const isInTheWay = present && present.status.kind !== "directory";
  if (isInTheWay && !job.attrs.move_obstructions) {
    throw new Failure(`Cannot promise to link files to children of '${path}' as it is not a directory`);
  }
  if (isInTheWay) refuseToDisplace(job, path, placesOnTheWay(job.files, source));
  const clearing = isInTheWay ? savingAside(job, present) : undefined;
  return yield* makeDirectory(job, path, `${path}/.`, `Created directory '${path}/.'`, clearing);
}

function* linkLevel(job: FileJob, path: string, source: string, link: LinkFrom, level: number): Changes {
  const search = job.attrs.depth_search;
  const overridesFile = link.when_linking_children === "override_file";
  using directory = job.files.openDirectory(source);
  if (!(yield* ensureDirectory(job, path, source))) return;
  for (const child of directory.entries()) {
    if (!admitsName(job.context, child)) continue;
    const place = joinPath(path, child.name);
    const present = job.files.lstat(place);
    if (search && child.kind === "directory" && !entersDirectory(search, child)) continue;
    if (search && child.kind === "directory" && level < levelsOf(search)) {
      yield* job.contain(linkLevel(job, place, child.path, link, level + 1));
    } else if (!present || present.kind === "symlink" || overridesFile || isCopied(link, place)) {
      yield* job.contain(keepLink(job, place, { ...link, source: child.path, overridesFile }));
    }
  }
}

export function linkChildren(job: FileJob, path: string, source: string, link: LinkFrom): Changes {
  return linkLevel(job, path, sourcePath(path, source).replace(/(?<=.)\/\.$/, ""), link, 1);
}
