import { COMMON_ATTRIBUTES } from "../evaluator/common_attributes.ts";
import type { Language } from "../evaluator/context.ts";
import { FUNCTIONS } from "../functions/registry.ts";
import { CONTROL_BODIES } from "../promises/controls/registry.ts";
import { customPromiseType } from "../promises/custom/custom.ts";
import { PROMISE_TYPES } from "../promises/registry.ts";

/** The whole policy language. */
export const LANGUAGE: Language = {
  commonAttributes: COMMON_ATTRIBUTES,
  promiseTypes: new Map(PROMISE_TYPES.map((type) => [type.name, type])),
  controlBodies: new Map(CONTROL_BODIES.map((type) => [type.name, type])),
  functions: new Map(Object.entries(FUNCTIONS)),
  customPromiseType,
};
