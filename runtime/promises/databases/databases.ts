import { Failure } from "../../base/errors.ts";
import { definePromiseType } from "../../evaluator/promise_type.ts";
import { DATABASE_ATTRIBUTES } from "./schema.ts";

export const databases = definePromiseType({
  name: "databases",
  doc: "Keeps an SQL database or table.",
  attributes: DATABASE_ATTRIBUTES,
  check() {
    throw new Failure("databases promises are not supported");
  },
});
