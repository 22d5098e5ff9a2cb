import { toJson } from "../../../base/json.ts";
import { prettyJson } from "../../../base/json_writer.ts";
import type { Observer } from "../../../evaluator/keeping/events.ts";
import { qualifiedName } from "../../../language/policy.ts";
import { lineOfPromise, positionOf } from "../../../language/positions.ts";
import type { Bundle, PromiseNode } from "../../../language/syntax_tree.ts";
import type { Messages } from "../../../output/log.ts";

/** `--profile` in the form that 3.27's tools read: an event for each bundle and promise, as it ends. */
export class JsonProfiler implements Observer {
  private readonly open: { id: string; startedAt: number }[] = [];
  private readonly events: object[] = [];

  constructor(private readonly log: Messages) {}

  bundleStarted(bundle: Bundle): void {
    const line = positionOf(bundle.file, bundle.start).line;
    this.start(`${bundle.file.path}:${line}/bundle_${bundle.type.text}_${qualifiedName(bundle)}`);
  }

  bundleEnded(bundle: Bundle): void {
    const { file, start, end, name, type } = bundle;
    const offset = { line: positionOf(file, start).line, start, end };
    this.end(bundle, { component: "bundle", name: name.text, type: type.text, offset });
  }

  evaluationStarted(node: PromiseNode): void {
    this.start(`${node.section.bundle.file.path}:${lineOfPromise(node)}/promise_${node.section.type.text}`);
  }

  evaluationEnded(node: PromiseNode, promiser: string): void {
    const { section, promiser: { start, end } } = node;
    const offset = { line: lineOfPromise(node), start, end };
    this.end(section.bundle, { component: "promise", name: promiser, type: section.type.text, offset });
  }

  runEnded(): void {
    this.log.print(prettyJson(toJson(this.events)));
  }

  private start(id: string): void {
    this.open.push({ id, startedAt: performance.now() });
  }

  private end({ namespace, file }: Bundle, facts: object): void {
    const callstack = this.open.map(({ id }) => id).join(";");
    const { id, startedAt } = this.open.pop()!;
    const nanoseconds = Math.round((performance.now() - startedAt) * 1e6);
    this.events.push({ ...facts, id, callstack, elapsed: nanoseconds, namespace, source: file.path });
  }
}
