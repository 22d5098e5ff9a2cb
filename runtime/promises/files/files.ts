/** The `files` promise type. */
import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/change.ts";
import { setMatchVariables } from "../../evaluator/lookup.ts";
import { isSuccess } from "../../evaluator/keeping/outcome.ts";
import { definePromiseType } from "../../evaluator/promise_type.ts";
import { asksForNothing, refuseConflicts, writtenConflicts } from "./conflicts.ts";
import { hasEdits } from "./edit/edit.ts";
import { FileJob } from "./job.ts";
import { keepPath } from "./operations.ts";
import { FILES_ATTRIBUTES } from "./schema.ts";
import { unresolvedExclusion } from "./search/exclusions.ts";
import { expandPattern, hasPlaceToLook, isPattern, type PathMatch } from "./search/promiser_pattern.ts";

function* keepMatch(job: FileJob, { path, groups }: PathMatch): Changes {
  if (job.focusOn(path, [path, ...groups])) yield* keepPath(job, path);
}

function* keepLiteral(job: FileJob, path: string): Changes {
  // A search's conditions on $(this.promiser) are about the files that it finds.
  if (job.focusOn(path) || job.attrs.depth_search) yield* keepPath(job, path);
  else job.promise.record("skipped");
}

function* keepPattern(job: FileJob, pattern: string): Changes {
  const matches = expandPattern(job, pattern);
  for (const match of matches) yield* job.contain(keepMatch(job, match));
  if (matches.length > 0) return;
  if (job.attrs.create) return yield* keepLiteral(job, pattern);
  job.context.log.verbose(`No file matches '${pattern}'`);
  job.promise.record(hasPlaceToLook(job, pattern) ? "skipped" : "kept");
}

/** As in 3.21, classes named after `$(this.promiser)` are defined for the promiser itself too. */
function concludeFor({ promise, context }: FileJob): void {
  const { promiser, outcome = "kept" } = promise;
  if (outcome === "skipped") return;
  try {
    if (promise.common.classes && promise.focusOn(promiser)) promise.record(outcome);
  } catch (error) {
    // Attributes that need a real file have no value for a pattern.
    if (!(error instanceof Failure)) throw error;
  }
  if (outcome === "warned") {
    context.log.warning(`Warnings encountered when actuating files promise '${promiser}'`);
  } else if (!isSuccess(outcome)) {
    context.log.error(`Errors encountered when actuating files promise '${promiser}'`);
  }
}

function* keepFiles(job: FileJob): Changes {
  const { promiser, attrs } = job.promise;
  refuseConflicts(promiser, attrs);
  if (asksForNothing(attrs)) {
    if (job.context.release.idlePromiseWarning !== "run") return;
    return job.context.log.warning(
      `No action was requested for file '${promiser}'. Maybe a typo in the policy?`,
    );
  }
  const isLiteral = attrs.pathtype === "literal" || (attrs.copy_from && attrs.pathtype !== "regex") ||
    !isPattern(promiser);
  yield* job.contain(isLiteral ? keepLiteral(job, promiser) : keepPattern(job, promiser));
  concludeFor(job);
  // Left in place, the last file's captures would make this a different promise in the next pass.
  setMatchVariables(job.context, []);
}

export const files = definePromiseType({
  name: "files",
  doc: "A file, directory or link: that it exists or does not, its content, and its permissions. " +
    "The promiser is an absolute path, in which names may be regexes.",
  attributes: FILES_ATTRIBUTES,
  promiserIsPattern: true,
  promiserIsName: true,
  waitsForVariables: true,
  validatorOf: (attrs) => attrs.validate_with,
  traitsOf: ({ attrs }) => ({
    isWorthTiming: attrs.copy_from !== undefined,
    isSearch: attrs.depth_search !== undefined,
  }),
  failsWithout: ["template_data"],
  lackIn: unresolvedExclusion,
  validateWithBodies: writtenConflicts,
  canRunLater: ({ attrs }) => !hasEdits(attrs),
  check: (promise, context) => keepFiles(new FileJob(promise, context)),
});
