import { Failure } from "../base/errors.ts";
import type { BodyType } from "../language/schema.ts";
import { type Body, DEFAULT_NAMESPACE, type Expression, expressionText } from "../language/syntax_tree.ts";
import { isUnresolved, type Value } from "../language/values.ts";
import { BodyWriter, type Setting } from "./bodies.ts";
import { guardHolds } from "./conditions.ts";
import type { Context } from "./open_run.ts";
import { evaluate, evaluateList } from "./expansion.ts";
import { newFrame } from "./frames.ts";
import { variableOf } from "./variables.ts";

/** Runs `work` on a body's settings whose guards hold, where `$(name)` means the body's own earlier ones. */
export function inControlBody<Result>(
  context: Context,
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
function sequenceText(context: Context, value: Expression): Value | undefined {
  if (value.kind !== "list") return evaluate(context, value);
  return value.items.flatMap((item) =>
    item.kind === "call" ? [expressionText(item)] : evaluateList(context, { ...value, items: [item] }) ?? []
  );
}

function evaluateBody(context: Context, body: Body, type: BodyType, values: Record<string, unknown>): void {
  inControlBody(context, body, type, (settings) => {
    for (const { name, kind, value: expression } of settings) {
      const value = name === "bundlesequence"
        ? sequenceText(context, expression)
        : evaluate(context, expression);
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
}

/** The converted attributes of one control body or `promise` block. */
export function controlValues(context: Context, body: Body, type: BodyType): Record<string, unknown> {
  const values = {};
  evaluateBody(context, body, type, values);
  return values;
}

/** Makes the bodies' settings known to `context.control`, and as the variables `control_TYPE.NAME`. */
export function evaluateControlBodies(context: Context, bodies: readonly Body[]): void {
  for (const body of bodies) {
    const type = context.language.controlBodies.get(body.type.text);
    if (!type || body.kind !== "body" || body.name.text !== "control") continue;
    context.controls.set(type.name, controlValues(context, body, type));
  }
}
