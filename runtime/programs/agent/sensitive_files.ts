import { expandLeniently } from "../../evaluator/expansion.ts";
import { newFrame, newPromiseFrame } from "../../evaluator/frames.ts";
import { iterablesAmong, Iteration } from "../../evaluator/iteration.ts";
import { addSensitivePromiser, isMarkedSensitive } from "../../evaluator/keeping/sensitivity.ts";
import { collectReferences } from "../../evaluator/outline.ts";
import type { Run } from "../../evaluator/run.ts";
import { asReference, type PromiseNode, valueOf } from "../../language/syntax_tree.ts";
import { promisesOf } from "../../language/walk.ts";

function hasSensitiveEdit(run: Run, node: PromiseNode): boolean {
  return ["edit_line", "edit_xml"].some((type) => {
    const value = valueOf(node, type), name = value && asReference(value)?.name.text;
    const bundle = name ? run.policy.findBundle(name, run.namespace, [type]) : undefined;
    return bundle?.sections.some(({ promises }) => promises.some((edit) => isMarkedSensitive(run, edit)));
  });
}

function addFilesOf(run: Run, node: PromiseNode): void {
  if (!isMarkedSensitive(run, node) && !hasSensitiveEdit(run, node)) return;
  const { promiser } = node, promise = run.frame.promise = newPromiseFrame(node);
  new Iteration(run, iterablesAmong(collectReferences(promiser)), promise).run(() => {
    addSensitivePromiser(run.log.redactor, run.host.files, expandLeniently(run, promiser.text));
    return true;
  });
}

/**
 * A file holds its secret before the sensitive promise has its turn, and in runs that pass that promise over. So
 * a run that shows diffs begins by noting all such files that can be named already.
 */
export function findSensitiveFiles(run: Run): void {
  for (const node of promisesOf(run.policy)) {
    const { type, bundle } = node.section;
    if (type.text !== "files") continue;
    const frame = newFrame(run.variables.scope(bundle.namespace, bundle.name.text), bundle.file, bundle);
    run.logFailure(() => run.inFrame(frame, false, () => addFilesOf(run, node)));
  }
}
