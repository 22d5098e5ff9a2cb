import { AttributeValues } from "../../evaluator/attribute_values.ts";
import { BodyWriter } from "../../evaluator/bodies.ts";
import { guardHolds } from "../../evaluator/conditions.ts";
import type { CheckContext } from "../../evaluator/promise_type.ts";
import type { BodyAttrs, BodyType } from "../../language/schema.ts";
import { DEFAULT_NAMESPACE } from "../../language/syntax_tree.ts";

/** Evaluates a body that serves as a default, and that no attribute of the promise names. */
export function namedBody<Type extends BodyType>(
  context: CheckContext,
  type: Type,
  name: string,
): BodyAttrs<Type> | undefined {
  const body = context.policy.findBody(type.name, name, DEFAULT_NAMESPACE);
  if (!body) return undefined;
  const settings = new BodyWriter(context).settings(body, type, []).filter(({ guard }) =>
    guardHolds(context, guard)
  );
  return new AttributeValues(context, false).assignAll(settings) as BodyAttrs<Type>;
}
