/** Links, FIFOs and devices in the source, and files that are linked instead of copied. */
import { Failure } from "../../../base/errors.ts";
import { dirname, isAbsolute, resolvePath } from "../../../base/paths.ts";
import type { Changes } from "../../../evaluator/change.ts";
import { keepLink } from "../links.ts";
import { matchesNameOrPath } from "../search/rules.ts";
import type { Copying, Pair } from "./copying.ts";
import { keepCopiedPermissions, preservedMetadata } from "./preserve.ts";
import type { SourceFile } from "./source.ts";

function patternsFor(
  { job, settings }: Copying,
  purpose: "copying links" | "linking files",
): readonly string[] | undefined {
  const isSwapped = job.context.release.copiesLinksMatching === "linkcopy_patterns";
  return (purpose === "copying links") === isSwapped
    ? settings.linkcopy_patterns
    : settings.copylink_patterns;
}

/** Whether what the link leads to is copied in its place. */
export function isCopiedThrough(copying: Copying, link: SourceFile): boolean {
  const patterns = patternsFor(copying, "copying links");
  return copying.settings.link_type === "none" ||
    (patterns !== undefined && matchesNameOrPath(patterns, link));
}

/** For a server's file, the link leads to the same path on this host. */
export function isLinkedInstead(copying: Copying, file: SourceFile): boolean {
  const patterns = patternsFor(copying, "linking files");
  return patterns !== undefined && copying.settings.link_type !== "none" &&
    matchesNameOrPath(patterns, file);
}

function* reproduceLink(copying: Copying, { from, to }: Pair): Changes {
  const { job, settings } = copying;
  // A server's link is only ever text: it must not name a file of this host to be hard-linked.
  const link_type = from.location ? settings.link_type : "symlink";
  const text = from.linkTarget();
  const meansSourcesFile = !isAbsolute(text) && (link_type === "absolute" || link_type === "hardlink");
  const source = meansSourcesFile ? resolvePath(job.files.realPath(dirname(from.path)), text) : text;
  // Root's links are followed, so a user's must not be root's even for a moment.
  const { uid = -1, gid = -1 } = preservedMetadata(copying, from);
  const owner = settings.preserve ? { uid, gid } : undefined;
  yield* keepLink(job, to.path, { source, link_type, when_no_source: "force", owner });
  const link = settings.preserve ? job.find(to) : undefined;
  if (link?.status.kind === "symlink") yield* keepCopiedPermissions(copying, from, link);
}

function* reproduceSpecialFile(copying: Copying, { from, to }: Pair): Changes {
  const { job } = copying, { kind, mode, specialDevice } = from.status();
  const present = job.find(to);
  if (kind !== "fifo" && (specialDevice === undefined || (kind !== "char" && kind !== "block"))) {
    return job.context.log.verbose(
      `Skipping '${from.path}': a socket, or a server's device, cannot be copied`,
    );
  }
  if (present && present.status.kind !== kind) {
    throw new Failure(`Promised file copy ${to.path} exists but type mismatch with source '${from.path}'`);
  }
  const what = `${kind === "fifo" ? "fifo" : "special file/device"} '${to.path}'`;
  if (present) job.kept();
  else {
    yield {
      kind: "create",
      target: to.path,
      intent: `create ${what}`,
      done: `Created ${what}`,
      steps: [{ create: to, kind, mode: mode & 0o777, device: specialDevice }],
    };
  }
  yield* keepCopiedPermissions(copying, from, job.find(to));
}

/** For anything but a directory or a regular file whose content is copied. */
export function* reproduce(copying: Copying, pair: Pair): Changes {
  const { job, settings } = copying, { from, to } = pair;
  if (from.kind === "symlink") yield* reproduceLink(copying, pair);
  else if (from.kind === "file") {
    const source = resolvePath(job.context.host.currentDirectory(), from.path);
    yield* keepLink(job, to.path, { source, link_type: settings.link_type });
  } else return yield* reproduceSpecialFile(copying, pair);
  job.kept();
}
