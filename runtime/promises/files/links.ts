/** The `link_from` step, for one link. */
import { Failure } from "../../base/errors.ts";
import { basename, dirname, isAbsolute, joinPath, resolvePath } from "../../base/paths.ts";
import type { Changes, FileChange } from "../../evaluator/change.ts";
import { isSameFile } from "../../host/files/identity.ts";
import { physicalPath, placesOnTheWay } from "../../host/files/real_paths.ts";
import { sameContent } from "../../host/files/same_content.ts";
import { isNewerThan } from "./ages.ts";
import { backupOf } from "./backups.ts";
import { deadLinkRemoval, isDeadLink } from "./delete.ts";
import { makeDirectory } from "./directories.ts";
import type { FileJob } from "./job.ts";
import { refuseToDisplace, savingAside } from "./obstructions.ts";
import type { LinkFrom } from "./schema.ts";
import { matchesNameOrPath } from "./search/rules.ts";

export interface Link extends Omit<LinkFrom, "link_children" | "when_linking_children"> {
  readonly source: string;
  /** Whether a file or directory in the link's place is moved aside; by default, as `move_obstructions` says. */
  readonly overridesFile?: boolean;
  /** Of a new symbolic link. */
  readonly owner?: { readonly uid: number; readonly gid: number };
}

export function sourcePath(linkPath: string, source: string): string {
  return isAbsolute(source) ? source : joinPath(dirname(linkPath), source);
}

/** Spelled as 3.21 spells it, with a leading "./". */
function relativePath(folder: string, path: string): string {
  const [from, to] = [folder, path].map((each) => resolvePath("/", each).split("/").filter(Boolean));
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [".", ...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/");
}

/** The kernel takes ".." from the folder that a link really lies in, which a linked folder's spelling hides. */
function linkText({ files }: FileJob, path: string, { source, link_type }: Link): string {
  if (link_type !== (isAbsolute(source) ? "relative" : "absolute")) return source;
  const folder = dirname(path);
  const spelled = link_type === "absolute" ? resolvePath(folder, source) : relativePath(folder, source);
  const reached = (text: string) => {
    const target = sourcePath(joinPath(physicalPath(files, folder), basename(path)), text);
    return joinPath(physicalPath(files, dirname(target)), basename(target));
  };
  if (reached(spelled) === reached(source)) return spelled;
  return link_type === "absolute"
    ? reached(source)
    : relativePath(physicalPath(files, folder), reached(source));
}

function refuseToDisplaceSource(job: FileJob, path: string, { source }: Link): void {
  refuseToDisplace(job, path, placesOnTheWay(job.files, sourcePath(path, source)));
}

function sameTarget(a: string, b: string): boolean {
  return a.replace(/^\.\//, "") === b.replace(/^\.\//, "");
}

/** Makes the link's directory, or moves aside what has its name, and then the change. */
function* inClearedWay(job: FileJob, path: string, link: Link, change: FileChange): Changes {
  const occupant = job.find(path);
  if (!occupant) {
    if (yield* makeDirectory(job, dirname(path), path, `Created parent directory for link '${path}'`)) {
      yield change;
    }
  } else if (link.overridesFile || job.attrs.move_obstructions) {
    refuseToDisplaceSource(job, path, link);
    yield { ...change, clearing: savingAside(job, occupant) };
  } else {
    job.context.log.error(`Object '${path}' is obstructing promise`);
    const noun = link.link_type === "hardlink" ? "hard link" : "link";
    throw new Failure(`Unable to create ${noun} '${path}' -> '${link.source}', failed to move obstruction`);
  }
}

function* keepSymbolicLink(job: FileJob, path: string, link: Link): Changes {
  const target = linkText(job, path, link);
  const present = job.find(path);
  if (link.when_no_source !== "force" && !job.files.stat(sourcePath(path, link.source))) {
    if (link.when_no_source !== "delete") {
      throw new Failure(`Unable to create link '${path}' -> '${target}', no source`);
    }
    if (present && isDeadLink(job, present)) yield deadLinkRemoval(present);
    return;
  }
  const change = { kind: "link", target: path, done: `Linked files '${path}' -> '${target}'`, after: target };
  if (present?.status.kind !== "symlink") {
    const steps = [{ link: path, to: { text: target }, owner: link.owner }];
    return yield* inClearedWay(job, path, link, { ...change, intent: `create link '${path}'`, steps });
  }
  const before = job.files.readLink(path);
  if (sameTarget(before, target)) return job.kept();
  if (!job.attrs.move_obstructions) {
    throw new Failure(`Link '${path}' points to '${before}' not '${target}', but not moving obstructions`);
  }
  refuseToDisplaceSource(job, path, link);
  yield {
    ...change,
    before,
    intent: `remove incorrect link '${path}'`,
    notes: [`Overrode incorrect link '${path}'`],
    steps: [{ link: path, to: { text: target }, owner: link.owner, replaces: true }],
  };
}

function* keepHardLink(job: FileJob, path: string, link: Link): Changes {
  const source = sourcePath(path, link.source);
  const original = job.files.stat(source);
  if (original?.kind !== "file") {
    throw new Failure(`Source file '${source}' is not a regular file, not appropriate to hard-link`);
  }
  const present = job.files.lstat(path);
  if (isSameFile(present, original)) return job.kept();
  if (present) job.context.log.info(`'${path}' does not appear to be a hard link to '${source}'`);
  yield* inClearedWay(job, path, link, {
    kind: "hard-link",
    target: path,
    intent: `hard link files '${path}' -> '${source}'`,
    done: `Hard linked file '${path}' -> '${source}'`,
    after: source,
    steps: [{ link: path, to: { file: source } }],
  });
}

function* copyInstead(job: FileJob, path: string, link: Link): Changes {
  const source = sourcePath(path, link.source);
  const original = job.files.stat(source);
  if (original?.kind !== "file") {
    throw new Failure(`Cannot copy '${source}' to '${path}': it is not a regular file`);
  }
  const present = job.files.lstat(path);
  const isStale = present?.kind !== "file" ||
    (isNewerThan(original, present, job.context.host.now()) ??
      (original.size !== present.size || !sameContent(job.files, source, path, present.size)));
  if (!isStale) return job.kept();
  const what = `file '${path}' from 'localhost:${source}'`;
  const backup = present?.kind === "file" ? backupOf(job, path, ".cfsaved") : undefined;
  const change = {
    kind: "copy",
    target: path,
    intent: `update ${what}`,
    notes: backup?.notes,
    done: `Updated ${what}`,
    steps: [{ install: path, content: { copyOf: source }, backup, replacesLink: true }],
  };
  if (backup) yield change;
  else yield* inClearedWay(job, path, link, change);
}

export function isCopied({ link_type, copy_patterns = [] }: LinkFrom, path: string): boolean {
  return link_type === "none" || matchesNameOrPath(copy_patterns, { name: basename(path), path });
}

export function keepLink(job: FileJob, path: string, link: Link): Changes {
  if (isCopied(link, path)) return copyInstead(job, path, link);
  return link.link_type === "hardlink" ? keepHardLink(job, path, link) : keepSymbolicLink(job, path, link);
}
