import { Failure, messageOf, SystemError } from "../../base/errors.ts";
import { placeOfPromise } from "../../language/positions.ts";
import { expressionText, type PromiseNode } from "../../language/syntax_tree.ts";
import { hasReference } from "../../language/template.ts";
import { itemsOf, type Value } from "../../language/values.ts";
import { AttributeValues } from "../attribute_values.ts";
import type { CommonAttrs } from "../common_attributes.ts";
import { classExpressionHolds } from "../conditions.ts";
import type { Context } from "../open_run.ts";
import type { SkipReason } from "./events.ts";
import { evaluate, expand } from "../expansion.ts";
import { LAST_PASS, type PromiseFrame } from "../frames.ts";
import { type Outcome, worseOutcome } from "./outcome.ts";
import { actOnOutcome } from "./outcome_actions.ts";
import { collectReferences, type Condition, dependsOnFocus, type Outline } from "../outline.ts";
import type { ActivePromise, PromiseType } from "../promise_type.ts";
import { sensitivePromiser } from "./sensitivity.ts";
import { unresolvedIn, UnresolvedVariable } from "../gaps.ts";

const NOT_YET_EVALUATED = Object.freeze({});

/** Why the condition rules the promise out, if it does. */
function objection(
  context: Context,
  { kind, value }: Condition,
  expression: Value | undefined,
): SkipReason | undefined {
  if (typeof expression === "string" && !hasReference(expression)) {
    return classExpressionHolds(context, expression) === (kind === "unless")
      ? { kind, expression, call: value.kind === "call" ? value : undefined }
      : undefined;
  }
  context.revision.distrust();
  // What never resolves is false, so in the end `unless` lets the promise through.
  if (kind === "unless" && context.frame.pass === LAST_PASS && !context.settings.strict) return undefined;
  if (kind === "unless") context.frame.waiting = true;
  return {
    kind: "unresolved",
    attribute: kind,
    text: typeof expression === "string" ? expression : expand(context, expressionText(value)),
  };
}

/** One iteration of a promise. */
export class ExpandedPromise implements ActivePromise {
  attrs: Record<string, unknown> = NOT_YET_EVALUATED;
  common: CommonAttrs = NOT_YET_EVALUATED;
  outcome: Outcome | undefined;
  isSensitive: boolean;
  wantsRetry = false;
  /** As in 3.21, promises that differ only in their `if` or `unless` are each kept. */
  conditionsMet = "";
  private actedOn: Set<Outcome> | undefined;
  private followsFocus: boolean | undefined;

  constructor(
    private readonly context: Context,
    readonly type: PromiseType,
    readonly outline: Outline,
    readonly frame: PromiseFrame,
    readonly promiser: string,
  ) {
    this.isSensitive = context.log.withholding !== undefined;
  }

  get node(): PromiseNode {
    return this.frame.node;
  }

  get promisees(): readonly string[] {
    return itemsOf((this.node.promisee && evaluate(this.context, this.node.promisee)) ?? []);
  }

  get shownPromiser(): string {
    return this.context.log.concealed(
      this.isSensitive ? sensitivePromiser(this.node, this.promiser) : this.promiser,
    );
  }

  /** By its own `action_policy`, whatever the run's mode. */
  get onlyWarns(): boolean {
    return (this.common.action?.action_policy ?? "fix") !== "fix";
  }

  get warnOnly(): boolean {
    return this.onlyWarns || this.context.isDryRun;
  }

  get isToldAsMade(): boolean {
    return !this.onlyWarns && (!this.context.isDryRun || this.context.settings.simulates === true);
  }

  /** Why its guard, `if` or `unless` rule this iteration out, if they do. */
  exclusion(focused = false): SkipReason | undefined {
    const { conditions } = this.outline;
    for (let i = 0; i < conditions.length; i++) {
      const condition = conditions[i];
      if (this.type.promiserIsPattern && focused !== dependsOnFocus(collectReferences(condition.value))) {
        continue;
      }
      const expression = evaluate(this.context, condition.value);
      const reason = objection(this.context, condition, expression);
      if (reason) return reason;
      if (!focused && condition.kind !== "guard") this.conditionsMet += `\0${condition.kind}\0${expression}`;
    }
    return undefined;
  }

  /** Fills `attrs` and `common`. */
  evaluateAttributes(): AttributeValues {
    const { context, outline: { bodies, settings } } = this;
    const values = new AttributeValues(
      context,
      this.type.repetition !== "each-pass" || context.settings.strict,
    );
    const attrs: Record<string, unknown> = {};
    const common: Record<string, unknown> = {};
    for (let i = 0; i < bodies.length; i++) {
      const { name, identity, settings, isCommon } = bodies[i];
      (isCommon ? common : attrs)[name] = values.assignAll(settings);
      if (identity !== undefined) values.fingerprint += `\0${identity}`;
    }
    this.common = common;
    this.frame.bypassesCache = bodies.length > 0 && this.common.action?.ifelapsed === 0;
    for (let i = 0; i < settings.length; i++) {
      values.assign(settings[i].isCommon ? common : attrs, settings[i]);
    }
    this.attrs = attrs;
    this.isSensitive ||= this.common.sensitive === true || this.servesSensitivePromise();
    return values;
  }

  private servesSensitivePromise(): boolean {
    const { underWay } = this.context;
    for (let i = 0; i < underWay.length; i++) {
      if (underWay[i].isSensitive && underWay[i] !== this) return true;
    }
    return false;
  }

  focusOn(promiser: string): boolean {
    this.frame.promiser = promiser;
    const { observers } = this.context;
    for (let i = 0; i < observers.length; i++) observers[i].objectVisited?.(promiser);
    if (!(this.followsFocus ??= dependsOnFocus(this.outline.references))) return true;
    this.frame.lateValues = undefined;
    this.actedOn = undefined;
    if (this.type.promiserIsPattern && this.exclusion(true)) return false;
    const { missing, unresolved } = this.evaluateAttributes();
    const lacking = unresolved && unresolvedIn(this.context, unresolved.text);
    if (lacking && this.context.settings.strict) {
      throw new UnresolvedVariable(lacking, `attribute '${unresolved.attribute}'`);
    }
    if (missing) {
      throw new Failure(`Attribute '${missing.attribute}' has no value for '${promiser}': ${missing.text}`);
    }
    return true;
  }

  record(outcome: Outcome): void {
    this.outcome = worseOutcome(this.outcome ?? "skipped", outcome);
    if (
      outcome === "skipped" || (!this.common.classes && !this.common.action) || this.actedOn?.has(outcome)
    ) return;
    (this.actedOn ??= new Set()).add(outcome);
    actOnOutcome(this.context, this, outcome);
  }

  retry(): void {
    this.wantsRetry = true;
  }

  /** With `isInPolicy`, the mistake is in the promise's own text, so its place is part of the error. */
  fail(cause: string | Error, outcome?: Outcome, isInPolicy = false): void {
    const { log } = this.context;
    // These causes quote a path or a variable's name, and never content.
    if (cause instanceof UnresolvedVariable || (cause instanceof SystemError && this.type.name === "files")) {
      log.disclose("error", cause.message);
    } else log.error(typeof cause === "string" ? cause : messageOf(cause));
    log.disclose(isInPolicy ? "error" : "info", placeOfPromise(this.node));
    if (this.common.comment !== undefined) log.info(`Comment is '${this.common.comment}'`);
    this.record(outcome ?? (cause instanceof SystemError && cause.isDenial ? "denied" : "failed"));
  }
}
