import { resolvePath } from "../../../base/paths.ts";
import type { Context } from "../../../evaluator/open_run.ts";
import type { Observer } from "../../../evaluator/keeping/events.ts";
import type { ActivePromise, Change } from "../../../evaluator/promise_type.ts";

/**
 * The files that a sensitive promise has covered so far in the run, with their copies and new names. What another
 * promise does to one of them would otherwise show its content.
 */
export class SensitiveFiles implements Observer {
  private readonly paths = new Set<string>();

  constructor(private readonly context: Context) {
    context.observers.push(this);
  }

  has(path: string): boolean {
    return this.paths.size > 0 && this.paths.has(this.keyOf(path));
  }

  objectVisited(path: string): void {
    if (this.context.underWay.at(-1)?.isSensitive) this.add(path);
  }

  changeProposed(promise: ActivePromise, { target, copies, movesTo }: Change): void {
    if (!promise.isSensitive && !this.has(target) && !(copies !== undefined && this.has(copies))) return;
    for (const path of [target, movesTo]) if (path !== undefined) this.add(path);
  }

  /** A file whose edits are sensitive is known to be so only now. */
  promiseEnded({ node, promiser, isSensitive }: ActivePromise): void {
    if (isSensitive && node.section.type.text === "files") this.add(promiser);
  }

  private add(path: string): void {
    this.paths.add(this.keyOf(path));
  }

  private keyOf(path: string): string {
    return resolvePath("/", path);
  }
}

/** Ask for it before any observer that relies on it is registered, since it must hear of a change first. */
export const sensitiveFiles = (context: Context) => new SensitiveFiles(context);
