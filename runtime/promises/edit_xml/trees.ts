/** The insert_tree and delete_tree promise types. */
import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/change.ts";
import { defineEditType } from "../files/edit/edited_file.ts";
import { selectElement } from "./build_xpath.ts";
import { childElements, type Element, isElement, leadingText, type Node, parseFragment } from "./dom.ts";
import { editXml, type XmlJob, xmlText } from "./editing.ts";
import { XML_ATTRIBUTES } from "./schema.ts";
import { XmlFile } from "./xml_file.ts";

function hasAttributesOf(element: Element, tree: Element): boolean {
  return [...tree.attributes].every(({ name, value }) => element.getAttribute(name) === value);
}

/** But for the order of attributes and children, and for white space around text. */
function isSame(a: Element, b: Element): boolean {
  return a.nodeName === b.nodeName && a.attributes.length === b.attributes.length && hasAttributesOf(a, b) &&
    leadingText(a).trim() === leadingText(b).trim() && childElements(a).length === childElements(b).length &&
    hasChildrenOf(a, b) && hasChildrenOf(b, a);
}

function hasChildrenOf(element: Element, tree: Element): boolean {
  const children = childElements(element);
  return childElements(tree).every((wanted) => children.some((child) => isSame(child, wanted)));
}

/** As in 3.21, the element may have further attributes, text and children, but those of the tree must be whole. */
function holds(element: Element, tree: Element): boolean {
  return element.nodeName === tree.nodeName && hasAttributesOf(element, tree) &&
    leadingText(element).includes(leadingText(tree).trim()) && hasChildrenOf(element, tree);
}

function promisedNodes({ promise: { promiser }, file, context }: XmlJob, parent: Node): Node[] {
  return parseFragment(
    xmlText(promiser.replace(/(?<=>)\n$/, (end) => context.release.dropsNewlineAfterTree ? "" : end)),
    parent,
    `Failed to parse the tree '${promiser}' for '${file.path}'`,
  );
}

function* insertRoot(job: XmlJob): Changes {
  const { promise: { promiser }, file: { document, path } } = job;
  const [root, second] = promisedNodes(job, document).filter(isElement);
  if (second) {
    throw new Failure(`The tree '${promiser}' cannot be the whole of '${path}': it has several roots`);
  }
  if (!document.documentElement) {
    const what = `tree '${promiser}' into an empty XML document '${path}'`;
    yield* editXml(
      job,
      ["insert", "Inserted"],
      what,
      () => document.appendChild(document.importNode(root, true)),
    );
  } else if (!isSame(document.documentElement, root)) {
    throw new Failure(
      `The tree '${promiser}' does not match the XML document '${path}'; specify select_xpath to insert into a document that is not empty`,
    );
  }
}

export const insertTree = defineEditType(XmlFile, {
  name: "insert_tree",
  doc:
    "The selected element has a child like the promiser, which is XML. With none selected, it is the document.",
  attributes: XML_ATTRIBUTES,
  *keep(job) {
    const { promise: { promiser, attrs }, file: { document, path } } = job;
    if ((attrs.select_xpath ?? attrs.build_xpath) === undefined) return yield* insertRoot(job);
    const selection = yield* selectElement(job);
    if (!selection) return;
    const { element, xpath } = selection;
    const children = childElements(element);
    const missing = promisedNodes(job, element).filter((node) =>
      !isElement(node) || !children.some((child) => holds(child, node))
    );
    if (!missing.some(isElement)) return;
    yield* editXml(
      job,
      ["insert", "Inserted"],
      `tree '${promiser}' at XPath '${xpath}' in XML document '${path}'`,
      () => {
        for (const node of missing) element.appendChild(document.importNode(node, true));
      },
    );
  },
});

export const deleteTree = defineEditType(XmlFile, {
  name: "delete_tree",
  doc: "The selected element has no child like the promiser, which is XML that picks out one child.",
  attributes: XML_ATTRIBUTES,
  *keep(job) {
    const { promise: { promiser }, file: { path } } = job;
    const selection = yield* selectElement(job);
    if (!selection) return;
    const { element, xpath } = selection;
    const trees = promisedNodes(job, element).filter(isElement);
    const unwanted = childElements(element).filter((child) => trees.some((tree) => holds(child, tree)));
    if (unwanted.length === 0) return;
    // As in 3.21: a tree that leaves details out may match more than was meant.
    if (unwanted.length > trees.length) {
      throw new Failure(
        `Failed to delete tree '${promiser}' at XPath '${xpath}' in '${path}': ${unwanted.length} elements match it`,
      );
    }
    yield* editXml(
      job,
      ["delete", "Deleted"],
      `tree '${promiser}' at XPath '${xpath}' in XML document '${path}'`,
      () => {
        for (const child of unwanted) element.removeChild(child);
      },
    );
  },
});
