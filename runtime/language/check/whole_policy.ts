/** The checks that need every file: duplicates, and references to bodies, bundles and promise types. */
import { didYouMean } from "../../base/suggest.ts";
import { type Diagnostic, Findings } from "../diagnostics.ts";
import { displayName, isControlBody, type Policy, qualifiedName } from "../policy.ts";
import { positionOf } from "../positions.ts";
import { declaredName, type Kind } from "../schema.ts";
import {
  asReference,
  type Block,
  type Body,
  type Bundle,
  type Expression,
  type PromiseNode,
  type Section,
  valueOf,
} from "../syntax_tree.ts";
import { hasReference } from "../template.ts";
import { bodyTypesOf, BUNDLE_TYPES, type Vocabulary } from "../vocabulary.ts";
import { callProblem, functionCallsIn } from "./calls.ts";
import { certainPromises, hasCondition } from "./certain_promises.ts";
import { checkPromise, promiseAttribute } from "./file.ts";
import { isRemovedPromiseType } from "./removed.ts";

export interface WholePolicyOptions {
  /** Off for a library that is checked alone, whose references may lead to files that are not loaded. */
  readonly checkReferences: boolean;
  readonly ignoreMissingBundles: boolean;
  readonly requireComments: boolean;
  /** Whether to mention the loose ends that 3.21 allows as long as no run comes to them. */
  readonly notesLooseEnds: boolean;
}

const NOT_FOR_CUSTOM_PROMISES = new Map([
  ["ifvarclass", "use 'if' instead"],
  ["expireafter", "it belongs in an action body"],
]);

type Severity = Diagnostic["severity"];

class PolicyChecker {
  private readonly handles = new Set<string>();
  private certain: ReadonlySet<PromiseNode> | undefined;

  constructor(
    private readonly policy: Policy,
    private readonly vocabulary: Vocabulary,
    private readonly options: WholePolicyOptions,
    private readonly diagnostics: Diagnostic[],
  ) {}

  check(): void {
    this.duplicates([
      ...this.policy.bundles,
      ...this.policy.bodies.filter((body) => body.type.text !== "file"),
    ]);
    for (const body of this.policy.bodies) this.body(body);
    for (const bundle of this.policy.bundles) for (const section of bundle.sections) this.section(section);
  }

  private about(block: Block): Findings {
    return new Findings(block.file, this.diagnostics);
  }

  /** Policy for several platforms often names what only some of them load, behind a guard. */
  private severityIfReached(promises: readonly PromiseNode[]): Severity {
    const certain = this.certain ??= certainPromises(this.policy);
    return promises.some((promise) => certain.has(promise)) ? "error" : "note";
  }

  private tell(block: Block, ...finding: Parameters<Findings["add"]>): void {
    if (finding[0] !== "note" || this.options.notesLooseEnds) this.about(block).add(...finding);
  }

  private duplicates(blocks: readonly (Block & { kind: string })[]): void {
    const seen = new Map<string, Block>();
    for (const block of blocks) {
      const key = `${block.kind} ${block.type.text} ${qualifiedName(block)}`;
      const first = seen.get(key);
      if (!first) seen.set(key, block);
      else {
        const hint = `the first is at ${first.file.path}:${positionOf(first.file, first.start).line}`;
        this.about(block).error(
          "duplicate",
          block.name,
          `Duplicate definition of ${block.kind} ${block.name.text} with type ${block.type.text}`,
          hint,
        );
      }
    }
  }

  private body(body: Body): void {
    if (body.kind === "promise") return;
    const type = body.type.text;
    const { controlBodies, promiseTypes } = this.vocabulary;
    const bodyTypes = bodyTypesOf(this.vocabulary);
    const findings = this.about(body);
    const attributes = (controlBodies.get(type) ?? bodyTypes.get(type))?.attributes ?? {};
    for (const { name, value, guard } of body.assignments) {
      const declared = value.kind === "scalar" ? undefined : declaredName(attributes, name.text);
      if (declared) {
        this.calls(value, attributes[declared], body, () => isControlBody(body) && !guard ? "error" : "note");
      }
    }
    if (controlBodies.has(type)) {
      if (!isControlBody(body)) {
        findings.add(
          "warning",
          "unused-body",
          body.name,
          `this body has no effect`,
          `did you mean 'body ${type} control'?`,
        );
      }
    } else if (bodyTypes.has(type)) {
      const parent = valueOf(body, "inherit_from");
      if (parent) this.reference(parent, { type: "body", body: bodyTypes.get(type) }, body);
    } else if (!this.policy.bodies.some((block) => block.kind === "promise")) {
      const hint = type === "control"
        ? `did you mean 'body ${body.name.text} control'?`
        : promiseTypes.has(type)
        ? `the attributes of ${type} go in the promise itself`
        : didYouMean(type, [...bodyTypes.keys(), ...controlBodies.keys()]);
      // Without a hint, it may be for a custom promise type that other hosts load.
      const severity = type === "control" ? "warning" : hint ? "error" : "note";
      this.tell(body, severity, "unknown-body-type", body.type, `Unknown body type '${type}'`, hint);
    }
  }

  private section({ type: name, promises, bundle }: Section): void {
    const allowed = BUNDLE_TYPES.get(bundle.type.text);
    if (!allowed) return;
    const findings = this.about(bundle);
    const type = allowed.includes(name.text) ? this.vocabulary.promiseTypes.get(name.text) : undefined;
    if (
      bundle.type.text === "agent" && this.policy.findPromiseBlock(name.text) &&
      (!type || type.origin === "manual")
    ) {
      return promises.forEach((promise) => this.customPromise(promise, findings));
    }
    if (isRemovedPromiseType(name.text)) {
      return findings.add("warning", "removed", name, `Removed promise type '${name.text}' has no effect`);
    }
    if (!type) {
      const known = this.vocabulary.promiseTypes.has(name.text);
      const message = known
        ? `Promise type '${name.text}' not supported by '${bundle.type.text}' bundle type`
        : `Unknown promise type '${name.text}'`;
      if (known || this.options.checkReferences) {
        const hint = didYouMean(name.text, allowed);
        const mayBeCustom = !known && !hint && bundle.type.text === "agent";
        const severity = mayBeCustom ? this.severityIfReached(promises) : "error";
        this.tell(bundle, severity, "unknown-promise-type", name, message, hint);
      }
      return;
    }
    for (const promise of promises) {
      if (type.origin === "manual" && bundle.type.text === "agent") {
        checkPromise(promise, type, this.vocabulary, findings);
      }
      if (this.options.requireComments && !valueOf(promise, "comment")) {
        findings.error(
          "missing-comment",
          promise.promiser,
          "this promise has no comment, and require_comments is set",
        );
      }
      for (const { name, value } of promise.assignments) {
        if (name.text === "handle") this.handle(promise, value, findings);
        const kind = promiseAttribute(this.vocabulary, type, name.text)?.kind;
        if (kind?.type === "body" || kind?.type === "bundle") this.reference(value, kind, bundle, promise);
        if (kind && value.kind !== "scalar") {
          this.calls(value, kind, bundle, () => this.severityOfBadCall(promise));
        }
      }
      for (const problem of type.validateWithBodies?.(promise, this.policy) ?? []) {
        findings.error("bad-promise", promise.promiser, problem);
      }
    }
  }

  private calls(value: Expression, kind: Kind, from: Block, severity: () => Severity): void {
    for (const call of functionCallsIn(value, kind)) {
      const problem = callProblem(call, this.vocabulary);
      const isTold = problem && this.diagnostics.some(({ span }) => span === call.name);
      if (problem && !isTold) {
        this.tell(from, severity(), problem.code, call.name, problem.message, problem.hint);
      }
    }
  }

  /** Variables, and the classes of common bundles, are evaluated whether or not their bundle is called. */
  private severityOfBadCall(promise: PromiseNode): Severity {
    const { type, bundle } = promise.section;
    const isPreEvaluated = type.text === "vars" || (type.text === "classes" && bundle.type.text === "common");
    return isPreEvaluated && !hasCondition(promise) ? "error" : this.severityIfReached([promise]);
  }

  private customPromise(promise: PromiseNode, findings: Findings): void {
    for (const { name } of promise.assignments) {
      const hint = NOT_FOR_CUSTOM_PROMISES.get(name.text);
      if (hint === undefined) continue;
      const message = `Common attribute '${name.text}' not supported for custom promises`;
      findings.error("unknown-attribute", name, message, hint);
    }
  }

  private handle({ section, guard }: PromiseNode, value: Expression, findings: Findings): void {
    if (value.kind !== "scalar" || hasReference(value.text)) return;
    // Promises under different guards may be alternatives, and so may share a handle.
    const key = `${section.bundle.namespace}:${value.text} ${guard?.text ?? "any"}`;
    if (this.handles.has(key)) {
      findings.error("duplicate", value, `Duplicate promise handle ${value.text} found`);
    }
    this.handles.add(key);
  }

  private reference(
    value: Expression,
    kind: Pick<Kind, "type" | "body" | "bundleTypes">,
    from: Block,
    promise?: PromiseNode,
  ): void {
    const reference = asReference(value);
    if (!reference || !this.options.checkReferences || hasReference(reference.name.text)) return;
    const { name, args } = reference;
    const types = kind.body ? [kind.body.name] : kind.bundleTypes ?? [];
    const found = kind.body
      ? this.policy.findBody(types[0], name.text, from.namespace)
      : this.policy.findBundle(name.text, from.namespace, types);
    if (!found) {
      if (!kind.body && this.options.ignoreMissingBundles) return;
      const blocks: readonly Block[] = kind.body ? this.policy.bodies : this.policy.bundles;
      const hint = didYouMean(
        name.text,
        blocks.filter((block) => types.includes(block.type.text)).map(displayName),
      );
      this.tell(
        from,
        !promise ? "warning" : kind.body ? "error" : this.severityIfReached([promise]),
        `undefined-${kind.type}`,
        name,
        `Undefined ${kind.type} ${name.text} with type ${types[0]}`,
        hint,
      );
    } else if (found.parameters.length !== args.length) {
      this.tell(
        from,
        this.severityOfMiscount(found, value, promise),
        "argument-count",
        name,
        `${kind.type} ${name.text} takes ${found.parameters.length} arguments, not ${args.length}`,
      );
    }
  }

  /** 3.21 counts the arguments of bodies and edit bundles only in a run, and lets any bundle go without. */
  private severityOfMiscount(called: Body | Bundle, call: Expression, promise?: PromiseNode): Severity {
    if (called.kind !== "bundle") return promise ? this.severityIfReached([promise]) : "error";
    if (call.kind !== "call") return "note";
    if (!called.type.text.startsWith("edit_")) return "error";
    return promise && this.severityIfReached([promise]) === "note" ? "note" : "warning";
  }
}

export function checkWholePolicy(
  policy: Policy,
  vocabulary: Vocabulary,
  options: WholePolicyOptions,
  diagnostics: Diagnostic[],
): void {
  new PolicyChecker(policy, vocabulary, options, diagnostics).check();
}
