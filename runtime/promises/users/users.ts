import { Failure } from "../../base/errors.ts";
import { definePromiseType } from "../../evaluator/promise_type.ts";
import { USER_ATTRIBUTES } from "./schema.ts";

export const users = definePromiseType({
  name: "users",
  doc: "Keeps a local user account.",
  attributes: USER_ATTRIBUTES,
  check() {
    throw new Failure("users promises are not supported");
  },
});
