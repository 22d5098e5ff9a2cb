/** Runs a bundle: its promise types in their order, in up to three passes. */
import { Failure } from "../base/errors.ts";
import { isRemovedPromiseType } from "../language/check/removed.ts";
import { displayName } from "../language/policy.ts";
import type { BundleCall } from "../language/schema.ts";
import type { Bundle, Section } from "../language/syntax_tree.ts";
import { hasReference, listReferenceIn } from "../language/template.ts";
import type { Value } from "../language/values.ts";
import { BUNDLE_TYPES } from "../language/vocabulary.ts";
import { guardHolds } from "./conditions.ts";
import { expandAgain, spliceAgain } from "./expansion.ts";
import { type Frame, LAST_PASS, newFrame } from "./frames.ts";
import { judgeFailedEdits } from "./judgement.ts";
import { type Outcome, worseOutcome } from "./keeping/outcome.ts";
import { redactedLabel } from "./keeping/sensitivity.ts";
import { noteSkipped } from "./keeping/skips.ts";
import { StaleVariables } from "./stale_variables.ts";
import type { BundleOptions, BundleResult, PromiseType } from "./promise_type.ts";
import { evaluatePromise, keepArrangedPromises } from "./promises.ts";
import type { Run } from "./run.ts";
import { variableOf } from "./variables.ts";

interface Step {
  readonly section: Section;
  readonly type: PromiseType;
}

const PARAMETER_TAGS = ["source=promise"];
const definitionPlans = () => new Map<Bundle, readonly Step[]>();
const passPlans = () => new Map<Bundle, readonly Step[]>();

function stepsOf(context: Run, bundle: Bundle, typeNames: readonly string[]): Step[] {
  const steps: Step[] = [];
  for (const name of typeNames) {
    for (const section of bundle.sections) {
      const type = section.type.text === name ? context.language.promiseTypes.get(name) : undefined;
      if (type) steps.push({ section, type });
    }
  }
  return steps;
}

/** Validation lets a custom type that is not declared pass, if its promises are conditional. */
function undefinedType(name: string): PromiseType {
  const check = () => {
    throw new Failure(`Undefined promise type '${name}'`);
  };
  return { name, doc: "", attributes: {}, takesAnyAttribute: true, check };
}

/** Edits, and the bundles of other programs, keep their order whatever is set. */
function isTopDown(context: Run, bundle: Bundle): boolean {
  const order = bundle.evaluationOrder ?? context.controls.get("agent")?.evaluation_order ??
    context.controls.get("common")?.evaluation_order;
  return order === "top_down" && (bundle.type.text === "agent" || bundle.type.text === "common");
}

function planPass(context: Run, bundle: Bundle): Step[] {
  const { policy, language } = context;
  const order = (BUNDLE_TYPES.get(bundle.type.text) ?? [])
    .filter((name) => !(policy.findPromiseBlock(name) && language.promiseTypes.get(name)?.origin));
  const custom = bundle.sections.flatMap((section): Step[] => {
    const name = section.type.text;
    if (order.includes(name) || isRemovedPromiseType(name)) return [];
    const block = policy.findPromiseBlock(name);
    return [{ section, type: block ? language.customPromiseType(block) : undefinedType(name) }];
  });
  if (isTopDown(context, bundle)) {
    const steps = new Map(
      [...stepsOf(context, bundle, order), ...custom].map((step) => [step.section, step]),
    );
    return bundle.sections.flatMap((section) => steps.get(section) ?? []);
  }
  // Variables get a second turn straight after the classes, which they may depend on.
  const names = order.flatMap((name) => name === "classes" ? [name, "vars", "defaults"] : [name]);
  return [...stepsOf(context, bundle, names), ...custom];
}

function evaluateSection(context: Run, { promises }: Section, type: PromiseType): Outcome {
  let outcome: Outcome = "skipped";
  let tellsOfSkips: boolean | undefined;
  const { mark } = context.gaps;
  for (let i = 0; i < promises.length; i++) {
    const node = promises[i], { guard } = node;
    // A guard with variables may iterate, so it is tested with the promise's `if`.
    const isTestedHere = guard && !type.guardIsLabel && !(guard.quoted && hasReference(guard.text));
    if (isTestedHere && !guardHolds(context, guard)) {
      // The promise that left a class undecided fails for it; those under its guard only wait.
      if (context.gaps.take(mark)) context.frame.waiting = true;
      // Naming a skipped promise would have it parsed.
      tellsOfSkips ??= context.outcomes.observers.some((observer) => observer.promiseSkipped);
      if (tellsOfSkips) {
        noteSkipped(context, node, node.promiser.text, { kind: "guard", expression: guard.text });
      }
      continue;
    }
    outcome = worseOutcome(outcome, evaluatePromise(context, node, type));
    if (context.frame.aborted) break;
  }
  return outcome;
}

/** Evaluates steps, leaving out a section when nothing has changed since its last turn began, or settled. */
class Turns {
  outcome: Outcome = "skipped";
  private readonly revisionAtTurn = new Map<Section, number>();

  constructor(private readonly context: Run) {}

  take(steps: readonly Step[]): void {
    const { frame, revision } = this.context;
    for (let i = 0; i < steps.length && !frame.aborted; i++) {
      const { section, type } = steps[i];
      if (this.revisionAtTurn.get(section) !== revision.count) {
        this.revisionAtTurn.set(section, revision.count);
        if (type.name !== "vars") this.evaluate(section, type);
        else if (this.settles(section, type)) this.revisionAtTurn.set(section, revision.count);
      }
      if (type.arrange && type !== steps[i + 1]?.type) {
        this.outcome = worseOutcome(this.outcome, keepArrangedPromises(this.context, type));
      }
    }
  }

  forget(): void {
    this.revisionAtTurn.clear();
  }

  private evaluate(section: Section, type: PromiseType): void {
    this.outcome = worseOutcome(this.outcome, evaluateSection(this.context, section, type));
  }

  private settles(section: Section, type: PromiseType): boolean {
    return this.context.revision.settles(() => this.evaluate(section, type));
  }
}

function definitionSteps(context: Run, bundle: Bundle): readonly Step[] {
  const plans = context.service(definitionPlans);
  const typeNames = bundle.type.text === "common" ? ["vars", "classes", "vars"] : ["vars"];
  return plans.get(bundle) ?? plans.set(bundle, stepsOf(context, bundle, typeNames)).get(bundle)!;
}

function frameFor(context: Run, bundle: Bundle, subject?: unknown): Frame {
  return newFrame(context.variables.scope(bundle.namespace, bundle.name.text), bundle.file, bundle, subject);
}

function preEvaluate(context: Run, bundle: Bundle, steps: readonly Step[]): void {
  if (steps.length === 0) return;
  context.inFrame(frameFor(context, bundle), false, () => {
    resolveLeftovers(context);
    new Turns(context).take(steps);
  });
}

/** Defines what can be known of a bundle before it runs: its variables, and a common bundle's classes. */
export function preEvaluateBundle(context: Run, bundle: Bundle): void {
  preEvaluate(context, bundle, definitionSteps(context, bundle));
}

/** The round that follows the loading of all files. As in 3.21, it defines no classes. */
export function preEvaluateVariables(context: Run, bundle: Bundle): void {
  preEvaluate(context, bundle, stepsOf(context, bundle, ["meta", "vars"]));
}

function runPasses(context: Run, bundle: Bundle, turns: Turns): void {
  const { frame } = context;
  const plans = context.service(passPlans);
  if (!plans.has(bundle)) plans.set(bundle, planPass(context, bundle));
  const steps = plans.get(bundle)!;
  for (frame.pass = 1; frame.pass <= LAST_PASS; frame.pass++) {
    if (frame.pass === LAST_PASS && frame.waiting) turns.forget();
    turns.take(steps);
  }
}

/** Pre-evaluation leaves `$(parameter)` in values. One that is `constant`, or set only once, gets no other chance. */
function resolveLeftovers(context: Run): void {
  const { scope } = context.frame;
  scope.variables.forEach((variable, key) => {
    const value = spliceAgain(context, expandAgain(context, variable.value));
    if (value !== variable.value) scope.set(key, { ...variable, value });
  });
}

function run(
  context: Run,
  bundle: Bundle,
  args: readonly Value[],
  options: BundleOptions,
  afresh: boolean,
): BundleResult {
  // As in 3.21, a bundle may be named without its arguments, which leaves its parameters to `defaults`.
  if (args.length !== bundle.parameters.length && args.length > 0) {
    throw new Failure(
      `Bundle '${displayName(bundle)}' takes ${bundle.parameters.length} arguments, not ${args.length}`,
    );
  }
  const frame = frameFor(context, bundle, options.subject);
  const turns = new Turns(context);
  const keepsArrays = options.subject !== undefined && context.release.editsKeepArrays;
  if (afresh && !keepsArrays) frame.scope.clearArrays();
  args.forEach((arg, i) => frame.scope.set(bundle.parameters[i], variableOf(arg, PARAMETER_TAGS)));
  for (const observer of context.outcomes.observers) observer.bundleStarted?.(bundle);
  context.epoch++;
  context.inFrame(frame, options.inherit ?? false, () => {
    resolveLeftovers(context);
    if (args.length > 0) {
      frame.staleVariables = new StaleVariables(frame.scope, context.gaps, bundle.parameters);
    }
    if (afresh) turns.take(definitionSteps(context, bundle));
    runPasses(context, bundle, turns);
  });
  if (afresh) { for (const name of bundle.parameters) frame.scope.delete(name); }
  const { outcome } = turns;
  context.outcomes.failStuck(bundle);
  for (const observer of context.outcomes.observers) observer.bundleEnded?.(bundle, outcome);
  return { outcome, returned: frame.returned ?? new Map() };
}

/** Runs a bundle from the bundle sequence, or as a program's own: it keeps its pre-evaluated variables. */
export function runBundle(
  context: Run,
  bundle: Bundle,
  args: readonly Value[] = [],
  options: BundleOptions = {},
): BundleResult {
  return run(context, bundle, args, options, false);
}

/** Runs a bundle for the promise under way: as a rule its classic arrays start empty, and its parameters end with the call. */
export function callForPromise(
  context: Run,
  { name, bundle, args }: BundleCall,
  options: BundleOptions,
): BundleResult | undefined {
  const caller = context.door.underWay.at(-1)!, { log } = context;
  const isEditing = options.subject !== undefined;
  // Edits stay in memory, where the caller can warn of what they would change. No other bundle does.
  if (caller.onlyWarns && !isEditing) {
    log.warning(`Bundle '${name}' should be invoked, but only a warning was promised!`);
    return void caller.record("warned");
  }
  if (!bundle) throw new Failure(`Bundle '${name}' is not defined`);
  for (const arg of args) {
    if (typeof arg !== "string" || listReferenceIn(arg) === undefined) continue;
    context.reportOnce(`The argument '${arg}' of bundle '${name}' names no list or container`);
    context.gaps.loseThoseIn(arg);
  }
  const path = context.frame.promise?.promiser ?? caller.promiser;
  const { outcomes, outcomes: { tally: { failed } } } = context;
  const result = run(context, bundle, args, options, true);
  // One of its edits may have made it sensitive.
  if (caller.isSensitive) log.withholding ??= redactedLabel(caller.type, caller.node, caller.promiser);
  if (
    isEditing && result.outcome === "failed" && (outcomes.hasFailedEdits || outcomes.tally.failed > failed)
  ) {
    judgeFailedEdits(context, path);
  }
  return result;
}
