/** The language as an outline, from the schemas. The manual and the syntax summary are both written from it. */
import type { FunctionDefinition } from "../../evaluator/function_definition.ts";
import type { Language } from "../../evaluator/language.ts";
import type { Run } from "../../evaluator/run.ts";
import type { Attributes, Kind } from "../../language/schema.ts";
import { DEFAULT_NAMESPACE } from "../../language/syntax_tree.ts";
import { BUNDLE_TYPES } from "../../language/vocabulary.ts";
import { CATALOGUE } from "../monitor/catalogue.ts";

export interface Entry {
  readonly name: string;
  /** Prose, with code in backticks. */
  readonly doc?: string;
  /** Such as "Type", each with code as its value. */
  readonly facts?: readonly (readonly [label: string, value: string])[];
  readonly examples?: readonly string[];
  /** The names of the files, without extension, in which people keep more about it. */
  readonly fragments?: readonly string[];
  readonly parts?: readonly Entry[];
}

function exampleAndNotes(kind: string, name: string): string[] {
  return [`${kind}_${name}_example`, `${kind}_${name}_notes`];
}

function factsOf({ type, range, aliases, body, bundleTypes }: Kind): [string, string][] {
  const facts: [string, string][] = [
    ["Type", [type, body?.name ?? bundleTypes?.join(" or ")].filter(Boolean).join(" ")],
    ["Allowed values", range],
    ["Also written", aliases?.join(", ") ?? ""],
  ];
  return facts.filter(([, value]) => value !== "");
}

function attributeEntries(attributes: Attributes): Entry[] {
  return Object.entries(attributes).map(([name, kind]) => ({
    name,
    doc: kind.doc,
    facts: factsOf(kind),
    fragments: exampleAndNotes("bodypart", name),
    parts: kind.body && attributeEntries(kind.body.attributes),
  }));
}

function functionEntry(
  [name, { doc, params, rest, returns, examples = [] }]: [string, FunctionDefinition],
): Entry {
  const parameters = [...params, ...rest ? [rest] : []];
  return {
    name,
    doc,
    facts: [["Returns", returns]],
    examples: examples.map(([call, result]) => `${call}  # ${JSON.stringify(result)}`),
    fragments: exampleAndNotes("function", name),
    parts: parameters.map((parameter, index) => ({
      name: index < params.length
        ? `Argument ${index + 1}${parameter.optional ? " (optional)" : ""}`
        : "Further arguments",
      doc: parameter.doc,
      facts: factsOf(parameter),
    })),
  };
}

function scopeEntry(scope: string, variables: readonly Pick<Entry, "name" | "doc">[]): Entry {
  const parts = variables.map((variable) => ({ ...variable, fragments: [`var_${scope}_${variable.name}`] }));
  return { name: scope, fragments: [`varcontext_${scope}_intro`], parts };
}

function variableEntries({ variables }: Run): Entry[] {
  const defined = ["const", "sys"].map((scope) => {
    const keys = [...variables.scope(DEFAULT_NAMESPACE, scope).variables.keys()];
    return scopeEntry(
      scope,
      [...new Set(keys.map((key) => key.split("[")[0]))].sort().map((name) => ({ name })),
    );
  });
  const observed = [...CATALOGUE].flatMap(([name, { description, units }]) => [
    { name: `value_${name}`, doc: `${description} (${units}).` },
    { name: `av_${name}`, doc: `The mean of \`value_${name}\` for this time of the week.` },
    { name: `dev_${name}`, doc: `The standard deviation of \`value_${name}\`.` },
  ]);
  return [...defined, scopeEntry("mon", observed)];
}

function policyChapters({ controlBodies, commonAttributes, promiseTypes }: Language): Entry[] {
  const controls = [...controlBodies.values()].map(({ name, doc, attributes }) => ({
    name: name === "promise" ? "promise block" : `${name} control`,
    doc,
    fragments: exampleAndNotes("control", name),
    parts: attributeEntries(attributes),
  }));
  const bundles = [...BUNDLE_TYPES].map(([name, types]): Entry => ({
    name: `bundle ${name}`,
    facts: [["Promise types, in order", types.join(", ")]],
    fragments: exampleAndNotes("bundletype", name),
  }));
  const promises = [...promiseTypes.values()].map(({ name, doc, attributes }) => ({
    name: `${name} promises`,
    doc,
    fragments: [`promise_${name}_intro`, ...exampleAndNotes("promise", name)],
    parts: attributeEntries(attributes),
  }));
  const common = { name: "Attributes of every promise", parts: attributeEntries(commonAttributes) };
  return [
    { name: "Control bodies", parts: controls },
    { name: "Bundle types", parts: bundles },
    { name: "Promise types", parts: [common, ...promises] },
  ];
}

export function referenceChapters(context: Run): Entry[] {
  const functions = [...context.language.functions].sort(([a], [b]) => a < b ? -1 : 1).map(functionEntry);
  return [
    ...policyChapters(context.language),
    { name: "Functions", parts: functions },
    { name: "Variables", parts: variableEntries(context) },
  ];
}

/** A line for each entry, indented by its depth. */
export function syntaxSummary(entries: readonly Entry[], indent = ""): string {
  return entries.map(({ name, facts = [], parts = [] }) => {
    const details = facts.map(([, value]) => value).join("; ");
    return `${indent}${name}${details && `: ${details}`}\n${syntaxSummary(parts, `${indent}  `)}`;
  }).join("");
}
