/** Reading C's NULL-terminated arrays and linked lists. */
import { readCString } from "./libc.ts";

export function readCStrings(array: Deno.PointerValue): string[] {
  const strings: string[] = [];
  if (array === null) return strings;
  const view = new Deno.UnsafePointerView(array);
  for (let pointer; (pointer = view.getPointer(strings.length * 8)) !== null;) {
    strings.push(readCString(pointer));
  }
  return strings;
}

/** The nodes of a list whose link to the next is at `nextOffset`. */
export function linkedNodes(first: Deno.PointerValue, nextOffset: number): Deno.UnsafePointerView[] {
  const nodes: Deno.UnsafePointerView[] = [];
  for (let node = first; node !== null; node = nodes[nodes.length - 1].getPointer(nextOffset)) {
    nodes.push(new Deno.UnsafePointerView(node));
  }
  return nodes;
}
