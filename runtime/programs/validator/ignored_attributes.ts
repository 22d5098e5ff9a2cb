/** Notes on attributes that are valid, but that nothing acts on. */
import type { HostContext } from "../../evaluator/host_context.ts";
import { policyMemory } from "../../evaluator/policy_memory.ts";
import { promiseAttribute } from "../../language/check/file.ts";
import type { Diagnostic } from "../../language/diagnostics.ts";
import { positionOf } from "../../language/positions.ts";
import { declaredName, type Kind } from "../../language/schema.ts";
import type { Assignment, SourceFile, Span } from "../../language/syntax_tree.ts";
import { bodyTypesOf } from "../../language/vocabulary.ts";
import { promisesOf } from "../../language/walk.ts";

const MOST_PLACES_NAMED = 5;

interface Use {
  readonly message: string;
  readonly fileIndex: number;
  readonly span: Span;
}

function findUses({ policy, language }: HostContext): Use[] {
  const uses: Use[] = [];
  const consider = ({ name, value }: Assignment, kind: Kind | undefined, file: SourceFile) => {
    if (kind?.ignored === undefined) return;
    if (kind.isAlwaysTrue && value.kind === "scalar" && /^(?:true|yes|on)$/.test(value.text)) return;
    uses.push({
      message: `'${name.text}' has no effect: ${kind.ignored}`,
      fileIndex: policy.files.findIndex(({ source }) => source === file),
      span: { start: name.start, end: name.end },
    });
  };
  for (const { section, assignments } of promisesOf(policy)) {
    const type = language.promiseTypes.get(section.type.text);
    if (!type) continue;
    for (const assignment of assignments) {
      consider(assignment, promiseAttribute(language, type, assignment.name.text)?.kind, section.bundle.file);
    }
  }
  for (const { kind, type, assignments, file } of policy.bodies) {
    if (kind !== "body") continue;
    const { attributes = {} } = language.controlBodies.get(type.text) ??
      bodyTypesOf(language).get(type.text) ?? {};
    for (const assignment of assignments) {
      const name = declaredName(attributes, assignment.name.text);
      if (name !== undefined) consider(assignment, attributes[name], file);
    }
  }
  return uses;
}

/** One note for each attribute, at its first use, which names the others. */
export function ignoredAttributeNotes(context: HostContext): Diagnostic[] {
  const memory = context.service(policyMemory);
  const uses = memory.recall(memory.whole("ignored attributes"), () => findUses(context));
  const fileOf = ({ fileIndex }: Use) => context.policy.files[fileIndex].source;
  const placeOf = (use: Use) => `${fileOf(use).path}:${positionOf(fileOf(use), use.span.start).line}`;
  return [...Map.groupBy(uses, ({ message }) => message)].map(([message, [first, ...others]]) => {
    const places = others.slice(0, MOST_PLACES_NAMED).map(placeOf);
    if (others.length > places.length) places.push(`and ${others.length - places.length} more`);
    return {
      severity: "note",
      code: "ignored-attribute",
      file: fileOf(first),
      span: first.span,
      message,
      hint: others.length > 0 ? `also at ${places.join(", ")}` : undefined,
    };
  });
}
