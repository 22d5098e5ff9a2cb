import { Failure } from "../../base/errors.ts";
import { definePromiseType } from "../../evaluator/promise_type.ts";
import { SERVICE_ATTRIBUTES } from "./schema.ts";

export const services = definePromiseType({
  name: "services",
  doc: "Keeps a system service in a state.",
  attributes: SERVICE_ATTRIBUTES,
  check() {
    throw new Failure("services promises are not supported");
  },
});
