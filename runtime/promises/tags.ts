import type { CommonAttrs } from "../evaluator/common_attributes.ts";

const PROMISE_TAGS = ["source=promise"];

/** The tags of a variable or class that a promise defines. */
export function promisedTags({ meta }: CommonAttrs): readonly string[] {
  return meta ? PROMISE_TAGS.concat(meta) : PROMISE_TAGS;
}
