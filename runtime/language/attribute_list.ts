import type { Attributes, Kind } from "./schema.ts";
import { bodyTypesOf, type Vocabulary } from "./vocabulary.ts";

export interface DeclaredAttribute {
  /** As policy spells it: "files", "body perms" or "body agent control". */
  readonly owner: string;
  readonly name: string;
  readonly kind: Kind;
}

export const EVERY_PROMISE = "every promise";

/** Every attribute of every promise type, body and control body. */
export function allAttributes(vocabulary: Vocabulary): DeclaredAttribute[] {
  const listed = (owner: string, attributes: Attributes) =>
    Object.entries(attributes).map(([name, kind]) => ({ owner, name, kind }));
  return [
    ...listed(EVERY_PROMISE, vocabulary.commonAttributes),
    ...[...vocabulary.promiseTypes.values()].flatMap(({ name, attributes }) => listed(name, attributes)),
    ...[...bodyTypesOf(vocabulary).values()].flatMap(({ name, attributes }) =>
      listed(`body ${name}`, attributes)
    ),
    ...[...vocabulary.controlBodies.values()].flatMap(({ name, attributes }) =>
      listed(`body ${name} control`, attributes)
    ),
  ];
}
