/** What becomes of a promise that lacks a value: it goes ahead, waits for a later pass, or fails. */
import { Failure } from "../base/errors.ts";
import { hasReference } from "../language/template.ts";
import type { AttributeValues, Lack } from "./attribute_values.ts";
import { LAST_PASS } from "./frames.ts";
import { UnresolvedVariable } from "./gaps.ts";
import type { KeptPromise } from "./keeping/kept_promise.ts";
import type { PromiseType } from "./promise_type.ts";
import type { Run } from "./run.ts";

/** What keeps the promise from running in this pass. Without `--strict`, 3.21 goes ahead with literal text. */
export function obstacleIn(
  { frame, gaps }: Run,
  { type, promiser, attrs }: Pick<KeptPromise, "type" | "promiser" | "attrs">,
  values: AttributeValues,
  onlyDefines: boolean,
): Lack | undefined {
  const isExcused = values.gap?.gap?.isList && type.dropsMissingLists?.(attrs);
  const lack = (isExcused ? undefined : values.gap) ?? values.missing;
  if (lack || onlyDefines || !type.waitsForVariables || frame.pass === LAST_PASS) return lack;
  if (hasReference(promiser) || /@[({]/.test(promiser)) return { attribute: "promiser", text: promiser };
  const { unresolved } = values;
  // A promise of this pass may yet make the file that a lost variable is read from.
  const waits = type.waitsForVariables === "in-attributes-too" ||
    (unresolved && gaps.lostIn(unresolved.text));
  return waits ? unresolved : undefined;
}

/** Whether a later pass must look at the promise even if nothing has changed by then. */
export function needsLastPass({ gaps }: Run, type: PromiseType, { attribute }: Lack): boolean {
  return gaps.isStrict || (isCondition(attribute) ? attribute === "unless" : type.repetition !== "each-pass");
}

/** As in 3.21, what never resolves is false, so in the end `unless` lets the promise through. */
export function unresolvedIsFalse({ gaps, frame }: Run): boolean {
  return frame.pass === LAST_PASS && !gaps.isStrict;
}

/** Whether text that is no collection is an error yet. 3.21 never says so: a bare word may name a variable to come. */
export function refusesBadCollections({ gaps, frame }: Run): boolean {
  return frame.pass === LAST_PASS && gaps.isStrict;
}

/** Throws if a document must not be saved after one of its edits has failed. */
export function judgeFailedEdits({ gaps }: Run, path: string): void {
  if (gaps.isStrict) {
    throw new Failure(`'${path}' is left as it is, since --strict allows none of its edits to fail`);
  }
}

function isCondition(attribute: string): boolean {
  return attribute === "if" || attribute === "unless" || attribute === "guard";
}

/** Why a lack fails the promise now. Before the last pass none does, and as in 3.21 most only have it passed over. */
export function failureFor(
  { gaps, frame }: Run,
  type: PromiseType,
  promiser: string,
  { attribute, text, gap, isVital }: Lack,
): Failure | undefined {
  if (frame.pass !== LAST_PASS) return undefined;
  if (gap) return new UnresolvedVariable(gap, `'${attribute}' of a ${type.name} promise`);
  if (isCondition(attribute)) return undefined;
  if (type.takesAnyAttribute) {
    return new Failure(
      `${type.name} promise with promiser '${promiser}' has unresolved/unexpanded variables: ${text}`,
    );
  }
  return isVital || (gaps.isStrict && type.repetition !== "each-pass") ||
      type.failsWithout?.includes(attribute)
    ? new Failure(`Attribute '${attribute}' of the ${type.name} promise '${promiser}' has no value: ${text}`)
    : undefined;
}
