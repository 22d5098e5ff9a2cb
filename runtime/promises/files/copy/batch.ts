/** Copies a batch of files that are not directories: all are judged first, in as few requests as may be. */
import { Failure, hasCode } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/change.ts";
import type { CopyQueue } from "./copy_queue.ts";
import type { Copying, Pair, RegularPair } from "./copying.ts";
import { rememberCopy } from "./hard_links.ts";
import { isCopiedThrough, isLinkedInstead, reproduce } from "./other_kinds.ts";
import { keepCopiedPermissions } from "./preserve.ts";
import { updateCopy } from "./regular_file.ts";
import type { SourceFile } from "./source.ts";
import { judgeStaleness } from "./staleness.ts";

/** The file to copy in this one's name, unless the promise leaves it out. */
export function chosenFile(copying: Copying, found: SourceFile): SourceFile | undefined {
  if (!copying.selects(found)) return undefined;
  const isFollowed = found.kind === "symlink" && isCopiedThrough(copying, found);
  const file = isFollowed ? copying.source.follow(found) : found;
  if (!file || (isFollowed && file.kind !== "file")) return undefined;
  const { size } = file.status(), range = copying.settings.copy_size;
  return file.kind === "file" && range && (size < range.min || size > range.max) ? undefined : file;
}

/** The files that `queue` admits are left waiting in it. */
export function* copyBatch(copying: Copying, pairs: readonly Pair[], queue?: CopyQueue): Changes {
  const { job, settings, source } = copying;
  const regular: RegularPair[] = [];
  for (const pair of pairs) {
    const { from, to } = pair;
    try {
      if (copying.isSpokenFor(to.path)) job.kept();
      else if (from.kind !== "file" || isLinkedInstead(copying, from)) yield* reproduce(copying, pair);
      else regular.push({ from, to, present: pair.isFree ? undefined : job.find(to) });
    } catch (error) {
      job.survive(error);
    }
  }
  const verdicts = judgeStaleness(copying, regular);
  const stale = regular.filter((_, i) => verdicts[i] === true);
  source.expect?.(stale.filter((pair) => !queue?.admits(pair)));
  for (let i = 0; i < regular.length; i++) {
    const pair = regular[i], verdict = verdicts[i];
    if (verdict === true) {
      if (!queue?.admits(pair)) yield* updateCopy(copying, pair);
    } else if (verdict instanceof Failure) {
      if (!hasCode(verdict, "ENOENT")) job.promise.fail(verdict);
    } else {
      job.kept();
      copying.noteCurrent(pair.to.path);
      rememberCopy(copying, pair);
      if (settings.preserve && pair.present?.status.kind === "file") {
        yield* job.contain(keepCopiedPermissions(copying, pair.from, pair.present));
      }
    }
  }
  for (const pair of stale) if (queue?.admits(pair) && queue.add(pair)) yield* queue.drain();
}
