import type { Context } from "../../../evaluator/open_run.ts";
import type { Observer } from "../../../evaluator/keeping/events.ts";
import { sensitivePromiser } from "../../../evaluator/keeping/sensitivity.ts";
import { displayName } from "../../../language/policy.ts";
import { lineOfPromise } from "../../../language/positions.ts";
import type { Bundle, PromiseNode } from "../../../language/syntax_tree.ts";

const ROWS = 10;

function add<Key>(times: Map<Key, number>, key: Key, milliseconds: number): void {
  times.set(key, (times.get(key) ?? 0) + milliseconds);
}

function promiseLabel(node: PromiseNode, isSensitive: boolean): string {
  const { type, bundle } = node.section;
  const written = node.promiser.text.split("\n")[0].slice(0, 60);
  const promiser = isSensitive ? sensitivePromiser(node, written) : written;
  return `${type.text} '${promiser}' in ${displayName(bundle)}, ${bundle.file.path}:${lineOfPromise(node)}`;
}

/** `--profile`: the slowest bundles and promises. A caller is not charged for the bundles that it calls. */
export class Profiler implements Observer {
  private readonly byPromise = new Map<PromiseNode, number>();
  private readonly byBundle = new Map<Bundle, number>();
  private readonly sensitive = new Set<PromiseNode>();
  /** For each promise that is under way: when it began, and the time spent in the promises that it called. */
  private readonly open: { startedAt: number; inner: number }[] = [];

  constructor(private readonly context: Context) {}

  evaluationStarted(): void {
    this.open.push({ startedAt: performance.now(), inner: 0 });
  }

  evaluationEnded(node: PromiseNode): void {
    const { startedAt, inner } = this.open.pop()!;
    const total = performance.now() - startedAt;
    if (this.open.length > 0) this.open[this.open.length - 1].inner += total;
    if (this.context.log.withholding !== undefined) this.sensitive.add(node);
    add(this.byPromise, node, total - inner);
    add(this.byBundle, node.section.bundle, total - inner);
  }

  runEnded(): void {
    this.table(
      "Slowest bundles",
      this.byBundle,
      (bundle) => `${bundle.type.text} ${displayName(bundle)}, ${bundle.file.path}`,
    );
    this.table("Slowest promises", this.byPromise, (node) => promiseLabel(node, this.sensitive.has(node)));
  }

  private table<Key>(title: string, times: Map<Key, number>, label: (key: Key) => string): void {
    this.context.log.print(`${title}:`);
    for (const [key, milliseconds] of [...times].sort((a, b) => b[1] - a[1]).slice(0, ROWS)) {
      this.context.log.print(`${milliseconds.toFixed(1).padStart(10)} ms  ${label(key)}`);
    }
  }
}
