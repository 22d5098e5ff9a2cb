import { Catalogue } from "../base/catalogue.ts";
import { onDemand } from "../base/on_demand.ts";
import { COMMON_ATTRIBUTES } from "../evaluator/common_attributes.ts";
import type { Language } from "../evaluator/language.ts";
import { FUNCTIONS } from "../functions/registry.ts";
import { CONTROL_BODIES } from "../controls/registry.ts";
import { customPromiseType } from "../promises/custom/custom.ts";
import { PROMISE_TYPES } from "../promises/registry.ts";

const functions = () => onDemand(FUNCTIONS);

/** The whole policy language. */
export const LANGUAGE: Language = {
  commonAttributes: COMMON_ATTRIBUTES,
  promiseTypes: Catalogue.of(PROMISE_TYPES),
  controlBodies: Catalogue.of(CONTROL_BODIES),
  functions: new Catalogue(
    () => Object.keys(functions()),
    (name) => Object.hasOwn(functions(), name) ? functions()[name] : undefined,
  ),
  customPromiseType: (block) => onDemand(customPromiseType)(block),
};
