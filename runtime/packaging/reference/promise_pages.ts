/** The pages on promise types, their bodies, and control bodies. */
import type { Attributes, BodyType, Kind } from "../../language/schema.ts";
import { BUNDLE_TYPES, type PromiseSchema, type Vocabulary } from "../../language/vocabulary.ts";
import { type Blocks, code, codeList, prose, table } from "./markdown.ts";
import { originNote, sinceNote, valuesOf } from "./values.ts";

export const COMMON_PAGE = "common.md";

/** An agent's promise type has a page to itself. The others share that of their type of bundle. */
export function pageOfPromiseType(name: string): string {
  if (BUNDLE_TYPES.get("common")!.includes(name)) return COMMON_PAGE;
  const [bundleType] = [...BUNDLE_TYPES].find(([, types]) => types.includes(name))!;
  return `${bundleType === "agent" ? name : bundleType}.md`;
}

function sentences(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

function attributeRow([name, kind]: [string, Kind]): string[] {
  return [
    code(name),
    kind.body ? `body [${kind.body.name}](#body-${kind.body.name})` : valuesOf(kind),
    sentences(
      kind.doc,
      kind.aliases && `Also written ${codeList(kind.aliases)}.`,
      kind.ignored && `Ignored: ${kind.ignored}.`,
      kind.deprecated ? "Deprecated." : undefined,
      originNote(kind.origin),
      sinceNote(kind.since),
    ),
  ];
}

function section(heading: string, { doc, origin, attributes }: BodyType | PromiseSchema): Blocks {
  return [heading, prose(sentences(doc, originNote(origin))), ...attributeTable(attributes)];
}

function attributeTable(attributes: Attributes): Blocks {
  return table(["Attribute", "Takes", "Meaning"], Object.entries(attributes).map(attributeRow));
}

function bodySections(owners: readonly Attributes[]): Blocks {
  const bodies = owners.flatMap(Object.values).flatMap(({ body }: Kind) => body ?? []);
  return [...new Set(bodies)].flatMap((body) => section(`## body ${body.name}`, body));
}

function promisePage(page: string, types: readonly PromiseSchema[], common: Attributes): Blocks {
  const own = types.map(({ attributes }) => attributes);
  const sections = types.flatMap((type) => section(`## ${type.name}`, type));
  if (page === COMMON_PAGE) {
    const opening = ["# In every bundle", "## Attributes of every promise", ...attributeTable(common)];
    return [...opening, ...sections, ...bodySections([common, ...own])];
  }
  const name = page.replace(/\.md$/, "");
  const opening = BUNDLE_TYPES.has(name) ? [`# bundle ${name}`, ...sections] : section(`# ${name}`, types[0]);
  const alsoTaken =
    `The [attributes of every promise](${COMMON_PAGE}#attributes-of-every-promise) apply too.`;
  return [...opening, alsoTaken, ...bodySections(own)];
}

export function promisePages({ promiseTypes, commonAttributes }: Vocabulary): [string, Blocks][] {
  const inOrder = [...new Set([...BUNDLE_TYPES.values()].flat())].map((name) => promiseTypes.get(name)!);
  return [...Map.groupBy(inOrder, ({ name }) => pageOfPromiseType(name))]
    .map(([page, types]) => [page, promisePage(page, types, commonAttributes)]);
}

export function controlPage({ controlBodies }: Vocabulary): Blocks {
  const bodies = [...controlBodies.values()];
  const heading = ({ name }: BodyType) => name === "promise" ? "## promise block" : `## body ${name} control`;
  return [
    "# Control bodies",
    ...bodies.flatMap((body) => section(heading(body), body)),
    ...bodySections(bodies.map(({ attributes }) => attributes)),
  ];
}
