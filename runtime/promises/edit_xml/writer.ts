/** Writes a document in the form that libxml2, and so CFEngine, gives it. */
import { Failure } from "../../base/errors.ts";
import { type Document, type DocumentType, type Element, isElement, type Node } from "./dom.ts";

/** Stands for the `&` of a reference to one of the DTD's entities, which the parser does not know. */
export const ENTITY_MARK = "\ufdd0";

const ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};

export interface Declaration {
  readonly version?: string;
  readonly encoding?: string;
  readonly standalone?: string;
}

function doctypeText({ name, publicId, systemId, internalSubset }: DocumentType): string {
  const quoted = (literal: string) => literal.replace(/^'([^"]*)'$/, '"$1"');
  const ids = publicId
    ? ` PUBLIC ${quoted(publicId)} ${quoted(systemId)}`
    : systemId
    ? ` SYSTEM ${quoted(systemId)}`
    : "";
  return `<!DOCTYPE ${name}${ids}${internalSubset ? ` [${internalSubset}]` : ""}>`;
}

class Writer {
  /** Characters above `highest` are written as references. */
  constructor(private readonly declaration: Declaration, private readonly highest: number) {}

  node(node: Node): string {
    if (isElement(node)) return this.element(node);
    const value = node.nodeValue ?? "";
    switch (node.nodeType) {
      case node.TEXT_NODE:
        return this.escaped(value, /[&<>\r]/g);
      case node.CDATA_SECTION_NODE:
        return this.verbatim(`<![CDATA[${value}]]>`);
      case node.COMMENT_NODE:
        return this.verbatim(`<!--${value}-->`);
      case node.DOCUMENT_TYPE_NODE:
        return doctypeText(node as DocumentType);
      default:
        return this.verbatim(`<?${node.nodeName}${value && ` ${value}`}?>`);
    }
  }

  private element({ nodeName, attributes, childNodes }: Element): string {
    const declares = ({ name }: { name: string }) => Number(/^xmlns(:|$)/.test(name));
    const written = [...attributes].sort((a, b) => declares(b) - declares(a))
      .map(({ name, value }) => ` ${this.verbatim(name)}="${this.escaped(value, /[&<>"\t\n\r]/g)}"`);
    const opening = `<${this.verbatim(nodeName)}${written.join("")}`;
    if (childNodes.length === 0) return `${opening}/>`;
    return `${opening}>${[...childNodes].map((child) => this.node(child)).join("")}</${nodeName}>`;
  }

  private escaped(text: string, special: RegExp): string {
    return text.replace(special, (character) => ESCAPES[character]).replace(/\P{ASCII}/gu, (character) => {
      const code = character.codePointAt(0)!;
      if (code <= this.highest || character === ENTITY_MARK) return character;
      return this.declaration.encoding ? `&#${code};` : `&#x${code.toString(16).toUpperCase()};`;
    });
  }

  /** For places in which references mean nothing. */
  private verbatim(text: string): string {
    const { encoding } = this.declaration;
    const isForeign = (character: string) =>
      character !== ENTITY_MARK && character.codePointAt(0)! > this.highest;
    if (encoding && [...text].some(isForeign)) {
      throw new Failure(`a name or comment does not fit into ${encoding}`);
    }
    return text;
  }
}

export function documentText(document: Document, declaration: Declaration, highest: number): string {
  const { version = "1.0", encoding, standalone } = declaration;
  const settings = Object.entries({ version, encoding, standalone }).filter(([, value]) =>
    value !== undefined
  );
  const writer = new Writer(declaration, highest);
  const nodes = [...document.childNodes].filter((node) =>
    node.nodeType !== node.TEXT_NODE && (isElement(node) || node.nodeName !== "xml")
  );
  const header = `<?xml ${settings.map(([name, value]) => `${name}="${value}"`).join(" ")}?>`;
  return [header, ...nodes.map((node) => writer.node(node)), ""].join("\n").replaceAll(ENTITY_MARK, "&");
}
