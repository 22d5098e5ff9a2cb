import { fromBytes } from "../../base/bytes.ts";
import { Failure, messageOf, SystemError } from "../../base/errors.ts";
import type { Host } from "../../host/host.ts";
import type { CommandResult, RunningCommand } from "../../host/processes/commands.ts";
import { placeOfPromise } from "../../language/positions.ts";
import { expressionText, type PromiseNode } from "../../language/syntax_tree.ts";
import { hasReference } from "../../language/template.ts";
import { itemsOf, type Value } from "../../language/values.ts";
import { isMatchVariable, parseVariableName } from "../../language/variable_name.ts";
import { AttributeValues, type Lack, lackFor } from "../attribute_values.ts";
import type { CommonAttrs } from "../common_attributes.ts";
import { classExpressionHolds } from "../conditions.ts";
import { unresolvedIsFalse } from "../judgement.ts";
import type { Run } from "../run.ts";
import { backgroundCommands } from "./background.ts";
import type { SkipReason } from "./events.ts";
import { evaluate, expandLeniently } from "../expansion.ts";
import type { PromiseFrame } from "../frames.ts";
import type { KeptPromise } from "./kept_promise.ts";
import { type Outcome, worseOutcome } from "./outcome.ts";
import { actOnOutcome } from "./outcome_actions.ts";
import { collectReferences, type Condition, dependsOnFocus, type Outline } from "../outline.ts";
import type { PromiseType } from "../promise_type.ts";
import { UnresolvedVariable } from "../gaps.ts";
import { isSensitiveFile, redactedLabel } from "./sensitivity.ts";

const NOT_YET_EVALUATED = Object.freeze({});

type Exclusion = Exclude<SkipReason, { kind: "unresolved" }> | (Lack & { readonly kind: "unresolved" });

/** Why the condition rules the promise out, if it does. */
function objection(
  context: Run,
  { kind, value }: Condition,
  expression: Value | undefined,
  mark: number,
): Exclusion | undefined {
  const isResolved = typeof expression === "string" && !hasReference(expression);
  const holds = isResolved && classExpressionHolds(context, expression);
  const gap = context.gaps.take(mark);
  if (isResolved && !gap) {
    return holds === (kind === "unless")
      ? { kind, expression, call: value.kind === "call" ? value : undefined }
      : undefined;
  }
  context.revision.distrust();
  if (kind === "unless" && unresolvedIsFalse(context)) return undefined;
  const text = typeof expression === "string" ? expression : expandLeniently(context, expressionText(value));
  return { kind: "unresolved", attribute: kind, text, gap };
}

/** One iteration of a promise. */
export class ExpandedPromise implements KeptPromise {
  attrs: Record<string, unknown> = NOT_YET_EVALUATED;
  common: CommonAttrs = NOT_YET_EVALUATED;
  outcome: Outcome | undefined;
  isSensitive: boolean;
  changeCount = 0;
  isToldAsMade = false;
  wantsRetry = false;
  key = "";
  awaited: UnresolvedVariable | undefined;
  unfinished: KeptPromise["unfinished"];
  /** As in 3.21, promises that differ only in their `if`, `unless` or guard with variables are each kept. */
  conditionsMet = "";
  private actedOn: Set<Outcome> | undefined;
  private followsFocus: boolean | undefined;

  constructor(
    private readonly context: Run,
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

  get onlyWarns(): boolean {
    return (this.common.action?.action_policy ?? "fix") !== "fix";
  }

  get actsAlone(): boolean {
    return this.onlyWarns || this.isSensitive;
  }

  /** Why its guard, `if` or `unless` rule this iteration out, if they do. */
  exclusion(focused = false): Exclusion | undefined {
    const { conditions } = this.outline;
    for (let i = 0; i < conditions.length; i++) {
      const condition = conditions[i];
      if (this.type.promiserIsPattern && focused !== dependsOnFocus(collectReferences(condition.value))) {
        continue;
      }
      const { gaps, gaps: { mark } } = this.context;
      const expression = evaluate(this.context, condition.value);
      if (expression !== undefined) gaps.inspectInput(expression);
      const reason = objection(this.context, condition, expression, mark);
      if (reason) return reason;
      if (!focused) this.conditionsMet += `\0${condition.kind}\0${expression}`;
    }
    return undefined;
  }

  /** Fills `attrs` and `common`. */
  evaluateAttributes(): AttributeValues {
    const { context, outline: { bodies, settings } } = this;
    const values = new AttributeValues(
      context,
      this.type.repetition !== "each-pass",
    );
    const attrs: Record<string, unknown> = {};
    const common: Record<string, unknown> = {};
    // Set beforehand, so that a promise with a bad value still defines its classes.
    this.common = common;
    for (let i = 0; i < bodies.length; i++) {
      const { name, identity, settings, isCommon } = bodies[i];
      (isCommon ? common : attrs)[name] = values.assignAll(settings);
      if (identity !== undefined) values.identity.key += `\0${identity}`;
    }
    this.frame.bypassesCache = bodies.length > 0 && this.common.action?.ifelapsed === 0;
    for (let i = 0; i < settings.length; i++) {
      values.assign(settings[i].isCommon ? common : attrs, settings[i]);
    }
    this.attrs = attrs;
    values.gap ??= lackFor("body", this.outline.gap);
    this.isSensitive ||= this.common.sensitive === true || this.servesSensitivePromise();
    return values;
  }

  private servesSensitivePromise(): boolean {
    const { underWay } = this.context.door;
    for (let i = 0; i < underWay.length; i++) {
      if (underWay[i].isSensitive && underWay[i] !== this) return true;
    }
    return false;
  }

  get treatsAllAlike(): boolean {
    return !dependsOnFocus(this.outline.references) &&
      !this.context.outcomes.observers.some(({ objectVisited }) => objectVisited);
  }

  focusOn(promiser: string, awaitsMatch?: (attribute: string) => boolean): boolean {
    this.frame.promiser = promiser;
    this.context.outcomes.objectVisited(promiser);
    if (!(this.followsFocus ??= dependsOnFocus(this.outline.references))) return true;
    this.frame.lateValues = undefined;
    this.frame.awaits = this.type.fillsIn;
    this.actedOn = this.awaited = undefined;
    const exclusion = this.type.promiserIsPattern ? this.exclusion(true) : undefined;
    if (exclusion?.kind === "unresolved") this.refuseGap(exclusion, `'${exclusion.attribute}'`, awaitsMatch);
    if (exclusion) return false;
    const { missing, gap: lack } = this.evaluateAttributes();
    if (lack) this.refuseGap(lack, `attribute '${lack.attribute}'`, awaitsMatch);
    if (missing) {
      throw new Failure(`Attribute '${missing.attribute}' has no value for '${promiser}': ${missing.text}`);
    }
    return true;
  }

  private refuseGap(
    { attribute, gap }: Lack,
    place: string,
    awaitsMatch?: (attribute: string) => boolean,
  ): void {
    if (!gap) return;
    const error = new UnresolvedVariable(gap, place);
    if (!awaitsMatch?.(attribute) || !isMatchVariable(parseVariableName(gap.name))) throw error;
    this.awaited = error;
  }

  record(outcome: Outcome): void {
    this.outcome = worseOutcome(this.outcome ?? "skipped", outcome);
    if (
      outcome === "skipped" || (!this.common.classes && !this.common.action) || this.actedOn?.has(outcome)
    ) return;
    (this.actedOn ??= new Set()).add(outcome);
    actOnOutcome(this.context, this, outcome);
  }

  tell(message: string): void {
    if (this.isToldAsMade) this.context.log.info(message);
  }

  chore<Result>(work: (host: Host) => Result): Result | undefined {
    return this.context.door.chore(this, work);
  }

  inBackground(start: () => RunningCommand, conclude: (result: CommandResult) => Outcome): void {
    this.context.service(backgroundCommands).add(this, start, conclude);
  }

  mayQuote(path: string, content?: Uint8Array): boolean {
    const { log, host } = this.context, text = content ? fromBytes(content) : "";
    return !this.isSensitive && !isSensitiveFile(log.redactor, host.files, path) &&
      log.concealed(text) === text;
  }

  drawOn(path: string): void {
    const { log, host, door } = this.context;
    if (!isSensitiveFile(log.redactor, host.files, path)) return;
    this.isSensitive = true;
    log.withholding ??= redactedLabel(this.type, this.node, this.promiser);
    if (this.type.counts === "with-caller") door.underWay.at(-2)!.isSensitive = true;
  }

  retry(): void {
    this.wantsRetry = true;
  }

  /** With `isInPolicy`, the mistake is in the promise's own text, so its place is part of the error. */
  fail(cause: string | Error, outcome?: Outcome, isInPolicy = false): void {
    const { log } = this.context;
    // These causes quote a path or a variable's name, and never content.
    if (
      cause instanceof UnresolvedVariable || (cause instanceof SystemError && this.type.promiserIsPattern)
    ) {
      log.disclose("error", cause.message);
    } else log.error(typeof cause === "string" ? cause : messageOf(cause));
    log.disclose(isInPolicy ? "error" : "info", placeOfPromise(this.node));
    if (this.common.comment !== undefined) log.info(`Comment is '${this.common.comment}'`);
    this.record(outcome ?? (cause instanceof SystemError && cause.isDenial ? "denied" : "failed"));
  }
}
