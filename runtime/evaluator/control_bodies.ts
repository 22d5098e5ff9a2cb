import { Failure } from "../base/errors.ts";
import type { BodyType } from "../language/schema.ts";
import { type Body, DEFAULT_NAMESPACE, type Expression, expressionText } from "../language/syntax_tree.ts";
import { isUnresolved, type Value } from "../language/values.ts";
import { BodyWriter, type Setting } from "./bodies.ts";
import { guardHolds } from "./conditions.ts";
import type { Evaluation } from "./evaluation.ts";
import { evaluate, evaluateList } from "./expansion.ts";
import { newFrame } from "./frames.ts";
import { UnresolvedVariable } from "./gaps.ts";
import { variableOf } from "./variables.ts";

/** Runs `work` on a body's settings whose guards hold, where `$(name)` means the body's own earlier ones. */
export function inControlBody<Result>(
  context: Evaluation,
  body: Body,
  type: BodyType,
  work: (settings: Setting[]) => Result,
): Result {
  const scope = context.variables.scope(
    DEFAULT_NAMESPACE,
    `control_${type.name}`,
  );
  return context.inFrame(newFrame(scope, body.file), false, () => {
    // A skimmed body has a getter for its assignments, which spreading would lose.
    const settings = new BodyWriter(context)
      .settings({ ...body, parameters: [], assignments: body.assignments }, type, []);
    return work(settings.filter(({ guard }) => guardHolds(context, guard)));
  });
}

/** In the bundle sequence, `name(argument)` calls a bundle and not a function. */
function sequenceText(context: Evaluation, value: Expression): Value | undefined {
  if (value.kind !== "list") return evaluate(context, value);
  return value.items.flatMap((item) =>
    item.kind === "call" ? [expressionText(item)] : evaluateList(context, { ...value, items: [item] }) ?? []
  );
}

/** Gives the settings that were left out for a gap. */
function evaluateBody(
  context: Evaluation,
  body: Body,
  type: BodyType,
  values: Record<string, unknown>,
): Failure[] {
  const refusals: Failure[] = [];
  inControlBody(context, body, type, (settings) => {
    for (const { name, kind, value: expression } of settings) {
      const { gaps, gaps: { mark } } = context;
      const value = name === "bundlesequence"
        ? sequenceText(context, expression)
        : evaluate(context, expression);
      if (value !== undefined) gaps.inspectResult(value);
      const gap = gaps.take(mark);
      // The loader and the bundle sequence judge these two themselves.
      if (gap && name !== "inputs" && name !== "bundlesequence") {
        refusals.push(new UnresolvedVariable(gap, `'${name}' of ${type.name} control`));
        continue;
      }
      if (value === undefined || !kind) continue;
      if (body.kind === "body") {
        context.frame.scope.set(name, variableOf(value, ["source=promise"]));
      }
      try {
        values[name] = kind.read(value);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        if (!isUnresolved(value)) {
          context.reportOnce(`In attribute '${name}' of ${type.name} control: ${error.message}`);
        }
      }
    }
  });
  return refusals;
}

/** By control body, the settings that its latest evaluation left out for a gap. */
export const refusedSettings = () => new Map<string, readonly Failure[]>();

/** The converted attributes of one control body or `promise` block. */
export function controlValues(context: Evaluation, body: Body, type: BodyType): Record<string, unknown> {
  const values = {};
  const [refusal] = evaluateBody(context, body, type, values);
  if (refusal) throw refusal;
  return values;
}

/** Makes the bodies' settings known to `context.control`, and as the variables `control_TYPE.NAME`. */
export function evaluateControlBodies(context: Evaluation, bodies: readonly Body[]): void {
  for (const body of bodies) {
    const type = context.language.controlBodies.get(body.type.text);
    if (!type || body.kind !== "body" || body.name.text !== "control") continue;
    const values = {};
    context.service(refusedSettings).set(type.name, evaluateBody(context, body, type, values));
    context.controls.set(type.name, values);
  }
}
