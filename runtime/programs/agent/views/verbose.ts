import type { Observer } from "../../../evaluator/keeping/events.ts";
import type { Run } from "../../../evaluator/run.ts";
import { defaultHandle } from "../../../evaluator/this_scope.ts";
import { displayName } from "../../../language/policy.ts";
import { reasonText } from "./reasons.ts";

/** The steps of a run, with 3.21's marks: B for bundles, P for promises, V and C for definitions, and A for outcomes. */
export function narrate(context: Run): Observer {
  const { log } = context;
  const tell = (message: string) => log.disclose("verbose", message);
  return {
    bundleStarted: (bundle) => log.verbose(`B: BEGIN bundle ${displayName(bundle)}`),
    bundleEnded: (bundle) => log.verbose(`B: END bundle ${displayName(bundle)}`),
    promiseSkipped(_node, promiser, reason) {
      if (reason.kind === "already-done") return;
      tell(`Skipping promise '${promiser}' because ${reasonText(reason)}`);
    },
    promiseDefined({ node, promiser, comment }) {
      const isClass = node.section.type.text === "classes";
      if (isClass && !context.classes.find(promiser)) return;
      log.verbose(isClass ? `C:     +  Class: ${promiser}` : `V:     Computing value of '${promiser}'`);
      if (comment !== undefined) log.verbose(`${isClass ? "C" : "V"}:     Comment: ${comment}`);
    },
    promiseEntered({ node, promiser, handle, comment }) {
      const { type, bundle } = node.section;
      tell(
        `P: BEGIN promise '${
          handle ?? defaultHandle(node)
        }' of type "${type.text}" (pass ${context.frame.pass})`,
      );
      tell(`P:    Promiser/affected object: '${promiser}'`);
      log.verbose(`P:    Part of bundle: ${displayName(bundle)}`);
      log.verbose(`P:    Base context class: ${node.guard?.text ?? "any"}`);
      if (comment !== undefined) log.verbose(`P:    Comment:  ${comment}`);
    },
    promiseLeft({ node, promiser }, outcome) {
      tell(
        `A: Promise ${
          outcome === "kept"
            ? "was KEPT"
            : outcome === "repaired"
            ? "REPAIRED"
            : outcome === "skipped"
            ? "had nothing to act on"
            : "NOT KEPT!"
        }`,
      );
      tell(`P: END ${node.section.type.text} promise (${promiser})`);
    },
  };
}
