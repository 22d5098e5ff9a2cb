/** The promise types about one element's attributes and text. */
import { Failure } from "../../base/errors.ts";
import type { PromiseType } from "../../evaluator/promise_type.ts";
import { defineEditType } from "../files/edit/edited_file.ts";
import { selectElement } from "./build_xpath.ts";
import { leadingText, setLeadingText } from "./dom.ts";
import { editXml, XML_NAME, xmlText } from "./editing.ts";
import { SET_ATTRIBUTE_ATTRIBUTES, XML_ATTRIBUTES } from "./schema.ts";
import { XmlFile } from "./xml_file.ts";

export const setAttribute = defineEditType(XmlFile, {
  name: "set_attribute",
  doc: "The selected element has the attribute that the promiser names, with `attribute_value`.",
  attributes: SET_ATTRIBUTE_ATTRIBUTES,
  *keep(job) {
    const { promise: { promiser, attrs: { attribute_value } }, file: { path } } = job;
    if (attribute_value === undefined) {
      throw new Failure(`The attribute '${promiser}' has no attribute_value`);
    }
    const [name, value] = [promiser, attribute_value].map(xmlText);
    if (!new RegExp(`^${XML_NAME}$`, "u").test(name)) {
      throw new Failure(`'${promiser}' is no name for an XML attribute`);
    }
    const selection = yield* selectElement(job);
    if (!selection || selection.element.getAttribute(name) === value) return;
    const what =
      `attribute with name '${promiser}' to value '${attribute_value}' at XPath '${selection.xpath}' in XML document '${path}'`;
    yield* editXml(job, ["set", "Set"], what, () => selection.element.setAttribute(name, value));
  },
});

export const deleteAttribute = defineEditType(XmlFile, {
  name: "delete_attribute",
  doc: "The selected element lacks the attribute that the promiser names.",
  attributes: XML_ATTRIBUTES,
  *keep(job) {
    const { promise: { promiser }, file: { path } } = job;
    const name = xmlText(promiser);
    const selection = yield* selectElement(job);
    if (!selection?.element.hasAttribute(name)) return;
    const what = `attribute '${promiser}' at XPath '${selection.xpath}' in the XML document '${path}'`;
    yield* editXml(job, ["delete the", "Deleted"], what, () => selection.element.removeAttribute(name));
  },
});

interface TextPromise {
  readonly name: string;
  readonly doc: string;
  readonly verbs: readonly [string, string];
  /** 3.21's messages differ in this. */
  readonly noun: string;
  wanted(present: string, promised: string): string;
}

function defineTextType({ name, doc, verbs, noun, wanted }: TextPromise): PromiseType<typeof XML_ATTRIBUTES> {
  return defineEditType(XmlFile, {
    name,
    doc,
    attributes: XML_ATTRIBUTES,
    *keep(job) {
      const { promise: { promiser }, file: { path } } = job;
      const promised = xmlText(promiser);
      const selection = yield* selectElement(job);
      if (!selection) return;
      const { element, xpath } = selection;
      const text = wanted(leadingText(element), promised);
      if (text === leadingText(element)) return;
      const what = `text '${promiser}' at XPath '${xpath}' in ${noun} '${path}'`;
      yield* editXml(job, verbs, what, () => setLeadingText(element, text));
    },
  });
}

export const setText = defineTextType({
  name: "set_text",
  doc: "The selected element's text, before any child, is the promiser.",
  verbs: ["set", "Set"],
  noun: "XML document",
  wanted: (_present, promised) => promised,
});

export const insertText = defineTextType({
  name: "insert_text",
  doc: "The selected element's text contains the promiser, which is added at its end if need be.",
  verbs: ["insert", "Inserted"],
  noun: "the XML document",
  wanted: (present, promised) => present.includes(promised) ? present : present + promised,
});

export const deleteText = defineTextType({
  name: "delete_text",
  doc: "The selected element's text does not contain the promiser. If it does, all of it is deleted.",
  verbs: ["delete", "Deleted"],
  noun: "the XML document",
  wanted: (present, promised) => promised !== "" && present.includes(promised) ? "" : present,
});
