/** The `fsattrs` step, which stands around all the others. */
import type { Batch, Change, Changes } from "../../evaluator/change.ts";
import { pathOf } from "../../host/files/file_system.ts";
import { flagValue, IMMUTABLE_FLAG, isImmutable, liftImmutability } from "../../host/files/immutability.ts";
import type { FileJob } from "./job.ts";

function* keepFlag(job: FileJob, path: string, wanted: boolean): Changes {
  if (job.files.lstat(path)?.kind !== "file" || isImmutable(job.files, path) === wanted) return job.kept();
  const what = `the immutable bit on file '${path}'`;
  const words = ["mutable", "immutable"];
  yield {
    kind: "set-immutable",
    target: path,
    intent: `${wanted ? "set" : "clear"} ${what}`,
    done: `${wanted ? "Set" : "Cleared"} ${what}`,
    before: words[Number(!wanted)],
    after: words[Number(wanted)],
    steps: [{ setMetadata: path, attributes: new Map([[IMMUTABLE_FLAG, flagValue(wanted)]]) }],
  };
}

function despiteFlag(change: Change | Batch, path: string): Change | Batch {
  if ("steps" in change) {
    const [movesTo] = change.steps.flatMap((step) =>
      "move" in step && pathOf(step.move) === path ? [step.to] : []
    );
    return { ...change, steps: [{ liftImmutability: path, movesTo }, ...change.steps] };
  }
  if (!("apply" in change)) return change;
  return {
    ...change,
    apply(host) {
      using _lifted = liftImmutability(host.files, path);
      return change.apply(host);
    },
  };
}

/** The bit is off only while a change is made, so a file that needs none is never unprotected. */
export function* keepImmutability(job: FileJob, path: string, wanted: boolean, steps: Changes): Changes {
  if (!wanted) {
    yield* keepFlag(job, path, false);
    return yield* steps;
  }
  try {
    for (let next = steps.next(); !next.done;) next = steps.next(yield despiteFlag(next.value, path));
  } finally {
    steps.return();
  }
  yield* keepFlag(job, path, true);
}
