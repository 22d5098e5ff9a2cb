/** The XPath library, loaded on demand. */
import { encodeText } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { loadLibrary } from "../../base/libraries.ts";
import { type Document, type Element, isElement, type Node } from "./dom.ts";

/** The library's set of nodes, as far as it is replaced here. */
interface NodeSet {
  nodes: Node[];
  size: number;
  tree: unknown;
  members?: Set<Node>;
  add(this: NodeSet, node: Node): void;
  toArray(this: NodeSet): Node[];
  first(this: NodeSet): Node | null;
}

interface XPathLibrary {
  parse(expression: string): { evaluateNodeSet(options: { node: Node }): NodeSet };
}

/** The place of each node in the document that is being searched. */
const places = new Map<Node, number>();
let library: XPathLibrary | undefined;

function numberNodes(document: Document): void {
  for (const pending: Node[] = [document]; pending.length > 0;) {
    const node = pending.pop()!;
    places.set(node, places.size);
    if (isElement(node)) {
      for (const attribute of node.attributes) places.set(attribute, places.size);
    }
    for (let child = node.lastChild; child; child = child.previousSibling) pending.push(child);
  }
}

/** The library's own sets go through all their nodes to add one, and through all siblings to order two. */
function speedUpSets(sets: NodeSet): void {
  const { toArray } = sets;
  sets.add = function (node) {
    if ((this.members ??= new Set(this.nodes)).has(node)) return;
    this.members.add(node);
    this.size = this.nodes.push(node);
    this.tree = null;
  };
  sets.toArray = function () {
    if (this.nodes.length < 2) return [...this.nodes];
    if (places.size === 0) numberNodes(this.nodes[0].ownerDocument ?? this.nodes[0] as Document);
    // The nodes of the namespace axis are the library's own.
    if (!this.nodes.every((node) => places.has(node))) return toArray.call(this);
    return this.nodes.toSorted((a, b) => places.get(a)! - places.get(b)!);
  };
  sets.first = function () {
    return this.toArray()[0] ?? null;
  };
}

export function selectElements(document: Document, xpath: string): Element[] {
  if (!library) {
    library = loadLibrary<XPathLibrary>("xpath");
    speedUpSets(Object.getPrototypeOf(library.parse(".").evaluateNodeSet({ node: document })));
  }
  try {
    return library.parse(xpath).evaluateNodeSet({ node: document }).toArray().filter(isElement);
  } catch (error) {
    throw new Failure(encodeText(`Unable to evaluate XPath expression '${xpath}': ${messageOf(error)}`));
  } finally {
    places.clear();
  }
}
