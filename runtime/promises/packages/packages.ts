import { Failure } from "../../base/errors.ts";
import { definePromiseType } from "../../evaluator/promise_type.ts";
import { PACKAGE_ATTRIBUTES } from "./schema.ts";

export const packages = definePromiseType({
  name: "packages",
  doc: "Installs, updates or removes a software package.",
  attributes: PACKAGE_ATTRIBUTES,
  check() {
    throw new Failure("packages promises are not supported");
  },
});
