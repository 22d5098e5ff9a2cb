/** Parsed policy written out again, as `--policy-output-format` does in 3.21. */
import { Failure } from "../base/errors.ts";
import { type Json, toJson } from "../base/json.ts";
import { parseJson } from "../base/json_parser.ts";
import { prettyJson } from "../base/json_writer.ts";
import { positionOf } from "./positions.ts";
import type { Release } from "./releases.ts";
import {
  type Assignment,
  type Block,
  type Body,
  type Bundle,
  type Expression,
  expressionText,
  type Guard,
  type PolicyFile,
  type Span,
} from "./syntax_tree.ts";

type Blocks = Pick<PolicyFile, "bundles" | "bodies">;

/** Runs of neighbours that stand under the same guard. */
export function byGuard<Item extends { readonly guard?: Guard | undefined }>(
  items: readonly Item[],
): { name: string; items: Item[] }[] {
  const runs: { name: string; items: Item[] }[] = [];
  for (const item of items) {
    const name = item.guard?.text ?? "any";
    if (runs.at(-1)?.name !== name) runs.push({ name, items: [] });
    runs[runs.length - 1].items.push(item);
  }
  return runs;
}

/** 3.21 reads a literal container while it parses, and so shows it as one. */
function literalData({ name, value }: Assignment): Json | undefined {
  if (name.text !== "data" || value.kind !== "scalar" || /[$@][({]/.test(value.text)) return undefined;
  try {
    return parseJson(value.text);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

function expressionJson(value: Expression, isWhole = false): unknown {
  if (value.kind === "list") return { type: "list", value: value.items.map((item) => expressionJson(item)) };
  if (value.kind === "call") {
    return {
      type: "functionCall",
      name: value.name.text,
      arguments: value.args.map((arg) => expressionJson(arg)),
    };
  }
  return {
    type: isWhole && value.form === "word" ? "symbol" : "string",
    value: value.text.replaceAll('"', '\\"'),
  };
}

function blockJson(block: Block) {
  const line = (span: Span) => positionOf(block.file, span.start).line;
  const attribute = (assignment: Assignment) => ({
    line: line(assignment.name),
    lval: assignment.name.text,
    rval: literalData(assignment) ?? expressionJson(assignment.value, true),
  });
  const head = {
    name: block.name.text,
    namespace: block.namespace,
    arguments: block.parameters,
    line: line(block),
    sourcePath: block.file.path,
  };
  return { head, line, attribute };
}

function promiseeJson(promisee: Expression): unknown {
  if (promisee.kind === "list") return promisee.items.map(promiseeJson);
  return promisee.kind === "scalar" ? promisee.text : expressionText(promisee);
}

export function bundleJson(bundle: Bundle, release: Release): unknown {
  const { head, line, attribute } = blockJson(bundle);
  const promiseTypes = bundle.sections.map(({ type, promises }) => ({
    name: type.text,
    line: line(type),
    contexts: byGuard(promises).map(({ name, items }) => ({
      name,
      promises: items.map(({ promiser, promisee, assignments }) => ({
        promiser: promiser.text,
        promisee: promisee && promiseeJson(promisee),
        line: line(promiser),
        attributes: assignments.map(attribute),
      })),
    })),
  }));
  const evaluation_order = release.showsEvaluationOrder ? bundle.evaluationOrder ?? "undefined" : undefined;
  return { ...head, bundleType: bundle.type.text, evaluation_order, promiseTypes };
}

function bodyJson(body: Body): unknown {
  const { head, attribute } = blockJson(body);
  const contexts = byGuard(body.assignments).map(({ name, items }) => ({
    name,
    attributes: items.map(attribute),
  }));
  return {
    ...head,
    bodyType: body.type.text,
    contexts: contexts.length > 0 ? contexts : [{ name: "any", attributes: [] }],
  };
}

export function policyAsJson({ bundles, bodies }: Blocks, release: Release): string {
  const json = toJson({
    bundles: bundles.map((bundle) => bundleJson(bundle, release)),
    bodies: bodies.filter(({ kind }) => kind === "body").map(bodyJson),
  });
  // 3.21 writes this document two levels in.
  return prettyJson(json, "    ");
}

function assignmentText(assignment: Assignment): string {
  const { name, value } = assignment;
  const data = literalData(assignment);
  if (data !== undefined) return `${name.text} => ${prettyJson(data)}`;
  if (value.kind === "scalar" && value.form === "word") return `${name.text} => ${value.text}`;
  return `${name.text} => ${value.kind === "list" ? " " : ""}${expressionText(value)}`;
}

function heading(block: Bundle | Body): string {
  return `${block.kind} ${block.type.text} ${block.name.text}(${block.parameters.join(", ")})\n{\n`;
}

function bundleText(bundle: Bundle): string {
  const sections = bundle.sections.map(({ type, promises }) =>
    `${type.text}:\n` + byGuard(promises).map(({ name, items }) =>
      `  ${name}::\n` + items.map(({ promiser, assignments }) =>
        `    ${expressionText(promiser)}${
          assignments.map((assignment) =>
            `        ${assignmentText(assignment)}`
          ).join(",\n")
        };\n`
      ).join("")
    ).join("") + "\n"
  );
  return `${heading(bundle)}${sections.join("")}${sections.length > 0 ? "\n" : ""}}\n\n`;
}

function bodyText(body: Body): string {
  const runs = byGuard(body.assignments).map(({ name, items }, i) =>
    (i === 0 && name === "any" ? "" : `\n\n${name}::`) +
    items.map((assignment) => `  ${assignmentText(assignment)};\n`).join("")
  );
  return `${heading(body)}${runs.join("")}${runs.length > 0 ? "\n" : ""}}\n\n`;
}

export function policyAsText({ bundles, bodies }: Blocks): string {
  return [...bundles.map(bundleText), ...bodies.map(bodyText)].join("");
}
