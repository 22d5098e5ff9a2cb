import { Failure } from "../base/errors.ts";
import type { Context } from "../evaluator/context.ts";
import { definePromiseType, type PromiseType } from "../evaluator/promise_type.ts";
import type { Body } from "../language/syntax_tree.ts";

export function customPromiseType(block: Body, _context: Context): PromiseType {
  return definePromiseType({
    name: block.name.text,
    doc: "A promise type that a module implements.",
    attributes: {},
    takesAnyAttribute: true,
    check() {
      throw new Failure("Custom promise types are not supported");
    },
  });
}
