/** The `link_from` step, for one link. */
import { Failure } from "../../base/errors.ts";
import { basename, dirname, isAbsolute, joinPath, resolvePath } from "../../base/paths.ts";
import type { Changes } from "../../evaluator/promise_type.ts";
import type { FileSystem } from "../../host/files/file_system.ts";
import { stagingName } from "../../host/files/staging.ts";
import { deadLinkRemoval, isDeadLink } from "./delete.ts";
import { makeDirectory } from "./directories.ts";
import type { FileJob } from "./job.ts";
import { moveObstruction } from "./obstructions.ts";
import { replaceContent } from "./replace_content.ts";
import type { LinkFrom } from "./schema.ts";
import { matchesNameOrPath } from "./search/rules.ts";

export interface Link extends Omit<LinkFrom, "link_children" | "when_linking_children"> {
  readonly source: string;
  /** Whether a file or directory in the link's place is moved aside; by default, as `move_obstructions` says. */
  readonly overridesFile?: boolean;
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

function linkText(path: string, { source, link_type }: Link): string {
  if (!isAbsolute(source)) return link_type === "absolute" ? resolvePath(dirname(path), source) : source;
  return link_type === "relative" ? relativePath(dirname(path), source) : source;
}

function sameTarget(a: string, b: string): boolean {
  return a.replace(/^\.\//, "") === b.replace(/^\.\//, "");
}

/** Makes the link's directory, and moves aside what has its name. True when the way is clear. */
function* clearWay(job: FileJob, path: string, link: Link): Changes<boolean> {
  const occupant = job.find(path);
  if (!occupant) {
    return yield* makeDirectory(job, dirname(path), path, `Created parent directory for link '${path}'`);
  }
  if (link.overridesFile || job.attrs.move_obstructions) return yield* moveObstruction(job, occupant);
  job.context.log.error(`Object '${path}' is obstructing promise`);
  const noun = link.link_type === "hardlink" ? "hard link" : "link";
  throw new Failure(`Unable to create ${noun} '${path}' -> '${link.source}', failed to move obstruction`);
}

/** By renaming, so that the name never leads nowhere. */
function repoint(files: FileSystem, path: string, target: string): void {
  const next = joinPath(dirname(path), stagingName(basename(path)));
  if (files.lstat(next)?.kind === "symlink") files.remove(next);
  files.symlink(target, next);
  files.rename(next, path);
}

function* keepSymbolicLink(job: FileJob, path: string, link: Link): Changes {
  const target = linkText(path, link);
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
    if (!(yield* clearWay(job, path, link))) return;
    yield { ...change, intent: `create link '${path}'`, write: (files) => files.symlink(target, path) };
    return;
  }
  const before = job.files.readLink(path);
  if (sameTarget(before, target)) return job.kept();
  if (!job.attrs.move_obstructions) {
    throw new Failure(`Link '${path}' points to '${before}' not '${target}', but not moving obstructions`);
  }
  yield {
    ...change,
    before,
    intent: `remove incorrect link '${path}'`,
    write(files) {
      repoint(files, path, target);
      job.say(`Overrode incorrect link '${path}'`);
    },
  };
}

function* keepHardLink(job: FileJob, path: string, link: Link): Changes {
  const source = sourcePath(path, link.source);
  const original = job.files.stat(source);
  if (original?.kind !== "file") {
    throw new Failure(`Source file '${source}' is not a regular file, not appropriate to hard-link`);
  }
  const present = job.files.stat(path);
  if (present?.inode === original.inode && present.device === original.device) return job.kept();
  if (present) job.context.log.info(`'${path}' does not appear to be a hard link to '${source}'`);
  if (!(yield* clearWay(job, path, link))) return;
  yield {
    kind: "hard-link",
    target: path,
    intent: `hard link files '${path}' -> '${source}'`,
    done: `Hard linked file '${path}' -> '${source}'`,
    after: source,
    write(files) {
      const entry = files.locate(source, true);
      using _directory = entry.directory;
      files.hardLink(entry, path);
    },
  };
}

function* copyInstead(job: FileJob, path: string, link: Link): Changes {
  const source = sourcePath(path, link.source);
  const original = job.files.stat(source);
  if (original?.kind !== "file") {
    throw new Failure(`Cannot copy '${source}' to '${path}': it is not a regular file`);
  }
  const present = job.files.lstat(path);
  if (present?.kind === "file" && present.mtime >= original.mtime) return job.kept();
  if (present?.kind !== "file" && !(yield* clearWay(job, path, link))) return;
  const what = `file '${path}' from 'localhost:${source}'`;
  yield* replaceContent(job, {
    kind: "copy",
    location: path,
    content: { copyOf: source },
    backup: { suffix: ".cfsaved" },
    intent: `update ${what}`,
    done: `Updated ${what}`,
  });
}

export function isCopied({ link_type, copy_patterns = [] }: LinkFrom, path: string): boolean {
  return link_type === "none" || matchesNameOrPath(copy_patterns, { name: basename(path), path });
}

export function keepLink(job: FileJob, path: string, link: Link): Changes {
  if (isCopied(link, path)) return copyInstead(job, path, link);
  return link.link_type === "hardlink" ? keepHardLink(job, path, link) : keepSymbolicLink(job, path, link);
}
