/** `--explain`: why each matching promise did or did not run. */
import { classSyntaxError } from "../../../../wasm-core/classes.ts";
import { compileRegex, type Regex } from "../../../../wasm-core/regex.ts";
import { didYouMean } from "../../../base/suggest.ts";
import type { Evaluation } from "../../../evaluator/evaluation.ts";
import { expandLeniently } from "../../../evaluator/expansion.ts";
import type { Observer, ShownPromise, SkipReason } from "../../../evaluator/keeping/events.ts";
import type { Outcome } from "../../../evaluator/keeping/outcome.ts";
import { isMarkedSensitive, sensitivePromiser } from "../../../evaluator/keeping/sensitivity.ts";
import { ClassSources } from "../../../language/class_sources.ts";
import { displayName } from "../../../language/policy.ts";
import { lineOfPromise } from "../../../language/positions.ts";
import { type Bundle, type Expression, type PromiseNode, valueOf } from "../../../language/syntax_tree.ts";
import { hasReference } from "../../../language/template.ts";
import { promisesOf } from "../../../language/walk.ts";
import { HIDDEN } from "../../../output/redactor.ts";
import { reasonText } from "./reasons.ts";

interface Verdict {
  readonly ran: boolean;
  readonly lines: readonly string[];
}

const MOST_SOURCES = 5;
/** The attributes and functions that take class expressions. */
const CLASS_TESTS = /^(?:expression|and|or|xor|not)$/;

function placeOf(node: PromiseNode): string {
  return `${node.section.bundle.file.path}:${lineOfPromise(node)}`;
}

export class Explainer implements Observer {
  private readonly pattern: Regex;
  /** For each promise, by expanded promiser. */
  private readonly verdicts = new Map<PromiseNode, Map<string, Verdict>>();
  private readonly bundlesRun = new Set<Bundle>();
  private classSources: ClassSources | undefined;

  /** `pattern` is searched for in a promise's promiser, handle, bundle and FILE:LINE. */
  constructor(private readonly context: Evaluation, pattern: string) {
    this.pattern = compileRegex(pattern);
  }

  bundleStarted(bundle: Bundle): void {
    this.bundlesRun.add(bundle);
  }

  promiseSkipped(node: PromiseNode, promiser: string, reason: SkipReason): void {
    const known = this.verdicts.get(node)?.get(promiser);
    if (
      this.context.frame.pass === 0 || known?.ran ||
      (reason.kind === "already-done" && this.verdicts.has(node)) ||
      !this.matches(node, promiser)
    ) return;
    const tests = !("expression" in reason) || reason.expression === HIDDEN
      ? []
      : reason.call
      ? this.testsIn(reason.call)
      : [reason.expression];
    const classes = [...new Set(tests.flatMap((test) => this.aboutClasses(test)))];
    this.note(node, promiser, {
      ran: false,
      lines: [`did not run because ${reasonText(reason)}`, ...classes],
    });
  }

  promiseDefined({ node, promiser, isSensitive }: ShownPromise): void {
    if (!this.matches(node, promiser)) return;
    const isUnset = node.section.type.text === "classes" && !isSensitive &&
      !this.context.classes.find(promiser);
    const tests = isSensitive
      ? []
      : node.assignments.filter(({ name }) => CLASS_TESTS.test(name.text)).flatMap(({ value }) =>
        this.testsIn(value)
      );
    const lines = isUnset
      ? ["ran, but its test is false", ...tests.flatMap((test) => this.aboutClasses(test))]
      : ["ran"];
    this.note(node, promiser, { ran: true, lines });
  }

  promiseLeft({ node, promiser }: ShownPromise, outcome: Outcome): void {
    if (!this.matches(node, promiser)) return;
    const left = hasReference(promiser)
      ? [reasonText({ kind: "unresolved", attribute: "promiser", text: promiser })]
      : [];
    this.note(node, promiser, {
      ran: true,
      lines: [outcome === "skipped" ? "ran, and had nothing to act on" : `ran: ${outcome}`, ...left],
    });
  }

  runEnded(): void {
    const { log, policy } = this.context;
    let count = 0;
    for (const node of promisesOf(policy)) {
      const verdicts = this.verdicts.get(node) ??
        (this.matches(node, node.promiser.text) ? this.unreached(node) : []);
      for (const [promiser, { lines }] of verdicts) {
        count++;
        log.print(
          `${placeOf(node)}: ${node.section.type.text} promise '${promiser}' in bundle ${
            displayName(node.section.bundle)
          }`,
        );
        lines.forEach((line, i) => log.print(`${i === 0 ? "  " : "    "}${line}`));
      }
    }
    if (count === 0) log.print(`No promise matches '${this.pattern.pattern}'`);
  }

  private unreached(node: PromiseNode): [string, Verdict][] {
    const { promiser, section: { bundle } } = node;
    const cause = this.bundlesRun.has(bundle)
      ? "the bundle ended before its turn, or it had nothing left to define"
      : "nothing called its bundle";
    const shown = isMarkedSensitive(this.context, node)
      ? sensitivePromiser(this.context.language.promiseTypes.get(node.section.type.text), promiser.text)
      : promiser.text;
    return [[shown, { ran: false, lines: [`did not run because ${cause}`] }]];
  }

  private matches(node: PromiseNode, promiser: string): boolean {
    const handle = valueOf(node, "handle");
    return [
      promiser,
      node.promiser.text,
      handle?.kind === "scalar" ? handle.text : "",
      displayName(node.section.bundle),
      placeOf(node),
    ]
      .some((text, i) =>
        text !== "" && (i < 4 || this.pattern.pattern.includes(":")) && this.pattern.test(text)
      );
  }

  private note(node: PromiseNode, promiser: string, verdict: Verdict): void {
    const verdicts = this.verdicts.get(node) ?? new Map<string, Verdict>();
    // An earlier pass saw the promise before its variables were known.
    if (verdicts.get(node.promiser.text)?.ran === false) verdicts.delete(node.promiser.text);
    this.verdicts.set(node, verdicts.set(promiser, verdict));
  }

  /** The class expressions in a condition, those given to the functions of logic included. */
  private testsIn(value: Expression): string[] {
    if (value.kind === "scalar") return [expandLeniently(this.context, value.text)];
    const inner = value.kind === "list" ? value.items : CLASS_TESTS.test(value.name.text) ? value.args : [];
    return inner.flatMap((item) => this.testsIn(item));
  }

  private aboutClasses(expression: string): string[] {
    if (classSyntaxError(expression)) return [];
    const { classes, policy } = this.context;
    const sources = this.classSources ??= new ClassSources(policy);
    return classes.namesIn(expression).map((key) => {
      const info = classes.find(key);
      if (info?.hard) return `class '${key}' is defined: it is a hard class`;
      const places = sources.of(key).slice(0, MOST_SOURCES).map(({ promise, how }) =>
        `${placeOf(promise)} (${how})`
      ).join(", ");
      if (info) return `class '${key}' is defined${places && `, which can come from ${places}`}`;
      const hint = didYouMean(key, classes.visible().map(({ name }) => name));
      return `class '${key}' is not defined; ${
        places ? `it could be set at ${places}` : `nothing in the policy sets it${hint ? `; ${hint}` : ""}`
      }`;
    });
  }
}
