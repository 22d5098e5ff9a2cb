/** The XML library, loaded on demand. Text in the DOM is Unicode; messages are byte strings. */
import type * as XmlDom from "@xmldom/xmldom";
import { encodeText } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { loadLibrary } from "../../base/libraries.ts";

export type { Document, DocumentType, Element, Node, Text } from "@xmldom/xmldom";

function xmlDom(): typeof XmlDom {
  return loadLibrary<typeof XmlDom>("@xmldom/xmldom");
}

export function isElement(node: XmlDom.Node | null): node is XmlDom.Element {
  return node !== null && node.nodeType === node.ELEMENT_NODE;
}

export function isText(node: XmlDom.Node | null): node is XmlDom.Text {
  return node !== null && (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE);
}

export function childElements(parent: XmlDom.Node): XmlDom.Element[] {
  return [...parent.childNodes].filter(isElement);
}

export function emptyDocument(): XmlDom.Document {
  return new (xmlDom().DOMImplementation)().createDocument(null, "");
}

/** `complaint` leads the error for text that is not well formed. */
export function parseDocument(
  text: string,
  complaint: string,
  xmlns?: Record<string, string>,
): XmlDom.Document {
  let cause: string | undefined;
  const parser = new (xmlDom().DOMParser)({
    xmlns,
    // The default follows XML 1.1, and would turn U+0085 and U+2028 into newlines.
    normalizeLineEndings: (source) => source.replace(/\r\n?/g, "\n"),
    // Left alone, the parser guesses its way past faults, and saving its guess would lose data.
    onError(_level, message, { locator }) {
      if (message.includes("replacement character")) return;
      throw new Error(cause ??= `line ${locator?.lineNumber || 1}: ${message}`);
    },
  });
  try {
    return parser.parseFromString(text, "text/xml");
  } catch (error) {
    throw new Failure(`${complaint}: ${encodeText(cause ?? messageOf(error))}`);
  }
}

function namespacesAt(node: XmlDom.Node | null): Record<string, string> {
  if (!isElement(node)) return {};
  const declared = [...node.attributes].filter(({ name }) => /^xmlns(:|$)/.test(name));
  const own = Object.fromEntries(declared.map(({ name, value }) => [name.slice("xmlns:".length), value]));
  return { ...namespacesAt(node.parentNode), ...own };
}

/** The nodes of a piece of XML, read as if it stood inside `parent`. */
export function parseFragment(text: string, parent: XmlDom.Node, complaint: string): XmlDom.Node[] {
  const wrapped = parseDocument(
    `<tree>${text.replace(/^<\?xml\s[^>]*>/, "")}</tree>`,
    complaint,
    namespacesAt(parent),
  );
  const nodes = [...wrapped.documentElement!.childNodes];
  if (!nodes.some(isElement)) throw new Failure(`${complaint}: it holds no element`);
  return nodes;
}

/** The text that promises about an element's text mean: what comes before any other child. */
export function leadingText({ firstChild }: XmlDom.Element): string {
  return isText(firstChild) ? firstChild.data : "";
}

export function setLeadingText(element: XmlDom.Element, text: string): void {
  const { firstChild } = element;
  const node = element.ownerDocument!.createTextNode(text);
  if (isText(firstChild)) element.replaceChild(node, firstChild);
  else element.insertBefore(node, firstChild);
}
