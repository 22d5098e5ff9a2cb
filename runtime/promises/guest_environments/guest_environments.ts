import { Failure } from "../../base/errors.ts";
import { definePromiseType } from "../../evaluator/promise_type.ts";
import { GUEST_ATTRIBUTES } from "./schema.ts";

export const guestEnvironments = definePromiseType({
  name: "guest_environments",
  doc: "Keeps a virtual machine or network.",
  attributes: GUEST_ATTRIBUTES,
  check() {
    throw new Failure("guest_environments promises are not supported");
  },
});
