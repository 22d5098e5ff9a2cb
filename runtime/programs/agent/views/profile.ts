import type { Observer } from "../../../evaluator/keeping/events.ts";
import { displayName } from "../../../language/policy.ts";
import { lineOfPromise } from "../../../language/positions.ts";
import type { Bundle, PromiseNode } from "../../../language/syntax_tree.ts";
import type { Messages } from "../../../output/log.ts";
import { HIDDEN } from "../../../output/redactor.ts";

const ROWS = 10;

function add<Key>(times: Map<Key, number>, key: Key, milliseconds: number): void {
  times.set(key, (times.get(key) ?? 0) + milliseconds);
}

function promiseLabel(node: PromiseNode, shown: string): string {
  const { type, bundle } = node.section;
  const promiser = shown.split("\n")[0].slice(0, 60);
  return `${type.text} '${promiser}' in ${displayName(bundle)}, ${bundle.file.path}:${lineOfPromise(node)}`;
}

/** `--profile`: the slowest bundles and promises. A caller is not charged for the bundles that it calls. */
export class Profiler implements Observer {
  private readonly byPromise = new Map<PromiseNode, number>();
  private readonly byBundle = new Map<Bundle, number>();
  private readonly otherWork = new Map<string, number>();
  private readonly promisers = new Map<PromiseNode, string>();
  /** For each promise that is under way: when it began, and the time spent in the promises that it called. */
  private readonly open: { startedAt: number; inner: number }[] = [];

  constructor(private readonly log: Messages) {}

  evaluationStarted(): void {
    this.open.push({ startedAt: performance.now(), inner: 0 });
  }

  evaluationEnded(node: PromiseNode, promiser: string): void {
    const { startedAt, inner } = this.open.pop()!;
    const total = performance.now() - startedAt;
    if (this.open.length > 0) this.open[this.open.length - 1].inner += total;
    if (this.promisers.get(node) !== HIDDEN) this.promisers.set(node, promiser);
    add(this.byPromise, node, total - inner);
    add(this.byBundle, node.section.bundle, total - inner);
  }

  workEnded(name: string, milliseconds: number): void {
    add(this.otherWork, name, milliseconds);
  }

  runEnded(): void {
    this.table(
      "Slowest bundles",
      this.byBundle,
      (bundle) => `${bundle.type.text} ${displayName(bundle)}, ${bundle.file.path}`,
    );
    this.table("Slowest promises", this.byPromise, (node) => promiseLabel(node, this.promisers.get(node)!));
    if (this.otherWork.size > 0) this.table("Other work", this.otherWork, (name) => name);
  }

  private table<Key>(title: string, times: Map<Key, number>, label: (key: Key) => string): void {
    this.log.print(`${title}:`);
    for (const [key, milliseconds] of [...times].sort((a, b) => b[1] - a[1]).slice(0, ROWS)) {
      this.log.print(`${milliseconds.toFixed(1).padStart(10)} ms  ${label(key)}`);
    }
  }
}
