/** Decides which copies are out of date. */
import type { Failure } from "../../../base/errors.ts";
import { agentControl } from "../../../controls/agent.ts";
import type { FileStatus } from "../../../host/files/file_system.ts";
import { isSameFile } from "../../../host/files/identity.ts";
import { isNewerThan } from "../ages.ts";
import type { Subject } from "../job.ts";
import type { Copying } from "./copying.ts";
import type { Comparison, SourceFile } from "./source.ts";

const LARGEST_COMPARED_FIRST = 1 << 20;

function comparisonOf({ job, settings }: Pick<Copying, "job" | "settings">): string {
  return settings.compare ?? job.context.control(agentControl).defaultcopytype ?? "mtime";
}

/** Whether a copy is stale whenever its content differs, however new it is. */
export function comparesContent(job: Copying["job"], settings: Copying["settings"]): boolean {
  return ["digest", "hash", "binary", "atime"].includes(comparisonOf({ job, settings }));
}

/** Whether a copy counts as current for having arrived after its source's last change. */
export function trustsArrivalTime(job: Copying["job"], settings: Copying["settings"]): boolean {
  return ["mtime", "ctime"].includes(comparisonOf({ job, settings })) && !settings.force_update;
}

/** Whether a copy with the right content is in order, whatever else is true of its source. */
export function onlyContentMatters(copying: Copying): boolean {
  const { force_update, preserve, copy_size, linkcopy_patterns, copylink_patterns } = copying.settings;
  return ["digest", "hash", "binary"].includes(comparisonOf(copying)) && !force_update && !preserve &&
    !copy_size && !linkcopy_patterns && !copylink_patterns && !copying.job.attrs.file_select;
}

/** Not a large file, whose size may settle it; nor an empty one, since a server may take a directory for that. */
export function isWorthComparingFirst({ kind, size }: FileStatus): boolean {
  return kind === "file" && size > 0 && size <= LARGEST_COMPARED_FIRST;
}

/** Undefined when only the content can tell. */
function staleByStatus(copying: Copying, from: SourceFile, copy: FileStatus): boolean | undefined {
  const { settings } = copying, compare = comparisonOf(copying);
  const original = from.status();
  if (compare === "exists") return false;
  if (copy.kind !== "file") return true;
  if (from.location && isSameFile(original, copy)) return false;
  if (settings.force_update) return true;
  if (compare === "mtime" || compare === "ctime" || compare === "atime") {
    const isNewer = isNewerThan(original, copy, copying.job.context.host.now(), {
      countsCtime: compare !== "mtime",
      copiesTimes: settings.stealth,
    });
    if (isNewer || (isNewer === false && compare !== "atime")) return isNewer;
  }
  // Files such as those in /proc claim to be empty, and those in /sys to be one blank page.
  return original.size !== copy.size && !(from.location && (original.size === 0 || original.sparse))
    ? true
    : undefined;
}

/** An answer for each regular source file and what is now in its copy's place. */
export function judgeStaleness(
  copying: Copying,
  files: readonly { readonly from: SourceFile; readonly present: Subject | undefined }[],
): (boolean | Failure)[] {
  const comparisons: Comparison[] = [];
  const verdicts = files.map(({ from, present }) => {
    if (!present) return true;
    const verdict = staleByStatus(copying, from, present.status);
    if (verdict === undefined) comparisons.push({ from, to: present });
    return verdict;
  });
  const answers = comparisons.length > 0 ? copying.source.differ(comparisons) : [];
  let next = 0;
  return verdicts.map((verdict) => verdict ?? answers[next++]);
}
