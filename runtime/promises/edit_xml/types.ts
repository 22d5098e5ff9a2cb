import { Failure } from "../../base/errors.ts";
import type { PromiseType } from "../../evaluator/promise_type.ts";
import { SET_ATTRIBUTE_ATTRIBUTES, XML_ATTRIBUTES } from "./schema.ts";

export const EDIT_XML_TYPES: readonly PromiseType[] = [
  "build_xpath",
  "delete_tree",
  "insert_tree",
  "delete_attribute",
  "set_attribute",
  "delete_text",
  "set_text",
  "insert_text",
].map((name) => ({
  name,
  doc: "Edits XML.",
  attributes: name === "set_attribute" ? SET_ATTRIBUTE_ATTRIBUTES : XML_ATTRIBUTES,
  check() {
    throw new Failure(`${name} promises are not supported`);
  },
}));
