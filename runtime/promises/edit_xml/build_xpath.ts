/** Making the elements that a simple XPath names, and selecting the element that a promise is about. */
import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/change.ts";
import { defineEditType } from "../files/edit/edited_file.ts";
import { childElements, type Document, type Element, type Node } from "./dom.ts";
import { editXml, XML_NAME, type XmlJob, xmlText } from "./editing.ts";
import { XML_ATTRIBUTES } from "./schema.ts";
import { XmlFile } from "./xml_file.ts";
import { selectElements } from "./xpath.ts";

/** `name[@attribute = "value" | child = "text"]` */
interface PathStep {
  readonly name: string;
  readonly conditions: { readonly isAttribute: boolean; readonly name: string; readonly value: string }[];
}

const CONDITION = String.raw`\s*(@?)(${XML_NAME})\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'|\]]+))\s*`;
const STEP = String.raw`/(${XML_NAME})(?:\[(${CONDITION}(?:\|${CONDITION})*)\])?`;

function stepsOf(xpath: string): PathStep[] {
  const text = xmlText(xpath);
  const found = [...text.matchAll(new RegExp(STEP, "guy"))];
  if (found.length === 0 || found.map(([whole]) => whole).join("") !== text) {
    throw new Failure(
      `The XPath '${xpath}' cannot be built: it must be like /a/b[@attribute="value" | child="text"]/c`,
    );
  }
  return found.map(([, name, conditions = ""]) => ({
    name,
    conditions: [...conditions.matchAll(new RegExp(CONDITION, "gu"))].map(([, at, name, ...spellings]) => (
      { isAttribute: at === "@", name, value: spellings.join("") }
    )),
  }));
}

function suits(element: Element, step: PathStep): boolean {
  return element.nodeName === step.name &&
    step.conditions.every(({ isAttribute, name, value }) =>
      isAttribute
        ? element.getAttribute(name) === value
        : childElements(element).some((child) => child.nodeName === name && child.textContent === value)
    );
}

function addElement(document: Document, parent: Node, name: string): Element {
  const namespace = parent.lookupNamespaceURI(name.includes(":") ? name.split(":")[0] : "");
  const element = namespace ? document.createElementNS(namespace, name) : document.createElement(name);
  parent.appendChild(element);
  return element;
}

function addStep(document: Document, parent: Node, step: PathStep): Element {
  const element = addElement(document, parent, step.name);
  for (const { isAttribute, name, value } of step.conditions) {
    if (isAttribute) element.setAttribute(name, value);
    else addElement(document, element, name).textContent = value;
  }
  return element;
}

/** The elements at the end of the longest start of the path that exists, and the steps that remain. */
function follow(document: Document, steps: readonly PathStep[]): { reached: Element[]; rest: PathStep[] } {
  let reached: Element[] = [];
  for (const [depth, step] of steps.entries()) {
    const next = (depth === 0 ? [document] : reached).flatMap(childElements).filter((child) =>
      suits(child, step)
    );
    if (next.length === 0) return { reached, rest: steps.slice(depth) };
    reached = next;
  }
  return { reached, rest: [] };
}

/** Gives the elements at its end; none if they were only warned of. */
function* buildPath(job: XmlJob, xpath: string): Changes<Element[]> {
  const { document, path } = job.file;
  const steps = stepsOf(xpath);
  const { reached, rest } = follow(document, steps);
  if (rest.length === 0) return reached;
  const isEmpty = !document.documentElement;
  if (!isEmpty && reached.length !== 1) {
    const cause = reached.length === 0
      ? "it has another root"
      : `${reached.length} elements could hold '${rest[0].name}'`;
    throw new Failure(`Cannot build XPath '${xpath}' in XML document '${path}': ${cause}`);
  }
  const what = `XPath '${xpath}' ${isEmpty ? "into an empty" : "in"} XML document '${path}'`;
  yield* editXml(job, ["build", "Built"], what, () => {
    rest.reduce<Node>((parent, step) => addStep(document, parent, step), reached[0] ?? document);
  });
  const after = follow(document, steps);
  return after.rest.length === 0 ? after.reached : [];
}

export interface Selection {
  readonly element: Element;
  /** For messages. */
  readonly xpath: string;
}

/** Builds `build_xpath` first. Undefined when the element is missing only because that was held back. */
export function* selectElement(job: XmlJob): Changes<Selection | undefined> {
  const { promise, file } = job;
  const { build_xpath, select_xpath } = promise.attrs;
  const xpath = select_xpath ?? build_xpath;
  if (xpath === undefined) throw new Failure(`The promise about '${promise.promiser}' requires select_xpath`);
  const built = build_xpath === undefined ? [] : yield* buildPath(job, build_xpath);
  const found = select_xpath === undefined ? built : selectElements(file.document, xmlText(select_xpath));
  if (found.length === 1) return { element: found[0], xpath };
  if (found.length === 0 && build_xpath !== undefined && built.length === 0) return undefined;
  // A later promise may yet make the element, or delete its twins.
  promise.retry();
  throw new Failure(
    found.length === 0
      ? `No node selected by XPath '${xpath}' in the XML document '${file.path}'`
      : `Current select_xpath expression '${xpath}' returns ${found.length} edit nodes in XML document '${file.path}', unique edit node required`,
  );
}

export const buildXpath = defineEditType(XmlFile, {
  name: "build_xpath",
  doc: 'The elements exist that the promiser names, as in `/a/b[@attribute="value" | child="text"]/c`.',
  attributes: XML_ATTRIBUTES,
  *keep(job) {
    const { promiser, attrs } = job.promise;
    if (attrs.build_xpath !== undefined) yield* buildPath(job, attrs.build_xpath);
    yield* buildPath(job, promiser);
  },
});
