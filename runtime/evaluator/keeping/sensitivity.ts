/** `sensitive`: which promises, variables and files have it, and what may still be said of them. */
import { compileRegex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import { childrenOf, isContainer, type Json, primitiveText } from "../../base/json.ts";
import { resolvePath } from "../../base/paths.ts";
import { type FileReader, pathOf } from "../../host/files/file_system.ts";
import { identityOf } from "../../host/files/identity.ts";
import { flowOf } from "../../host/files/steps/steps.ts";
import { lineOfPromise } from "../../language/positions.ts";
import { type PromiseNode, valueOf } from "../../language/syntax_tree.ts";
import { jsonOf } from "../../language/values.ts";
import type { PromiseSchema } from "../../language/vocabulary.ts";
import type { Log } from "../../output/log.ts";
import { HIDDEN, type Redactor } from "../../output/redactor.ts";
import type { Change } from "../change.ts";
import type { Evaluation } from "../evaluation.ts";
import { expandLeniently } from "../expansion.ts";
import type { PromiseType } from "../promise_type.ts";
import type { Variable } from "../variables.ts";
import type { KeptPromise } from "./kept_promise.ts";

const FALSE = /^(?:false|no|off)$/;

/** Known before the other attributes are evaluated, whose errors quote values. What is not plainly false is true. */
export function isMarkedSensitive(context: Evaluation, node: PromiseNode): boolean {
  const mark = valueOf(node, "sensitive");
  return mark !== undefined && !(mark.kind === "scalar" && FALSE.test(expandLeniently(context, mark.text)));
}

export function sensitivePromiser(type: PromiseSchema | undefined, promiser: string): string {
  return type?.promiserIsName ? promiser : HIDDEN;
}

/** Names a sensitive promise in the log. */
export function redactedLabel(type: PromiseType, node: PromiseNode, promiser: string): string {
  const place = `${node.section.bundle.file.path}:${lineOfPromise(node)}`;
  return `Sensitive ${type.name} promise '${sensitivePromiser(type, promiser)}' at ${place}`;
}

function addLeaves(redactor: Redactor, json: Json): void {
  if (isContainer(json)) { for (const child of childrenOf(json)) addLeaves(redactor, child); }
  else if (json !== null && typeof json !== "boolean") redactor.addValue(primitiveText(json));
}

/** Whatever is defined while a sensitive promise is under way is a secret, be it by a function, a module or a bundle. */
export function guardedVariable({ withholding, redactor }: Log, variable: Variable): Variable {
  if (withholding === undefined && !variable.isSensitive) return variable;
  addLeaves(redactor, jsonOf(variable.value));
  return { ...variable, isSensitive: true };
}

/** The path as it is spelled, and as it is behind its links. All hard links to a file share one more name. */
function namesOf(files: FileReader, path: string): string[] {
  try {
    const status = files.stat(path), hasOtherNames = status?.kind === "file" && status.links > 1;
    return [
      resolvePath("/", path),
      ...status ? [files.realPath(path)] : [],
      ...hasOtherNames ? [`/\0${identityOf(status)}`] : [],
    ];
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return [resolvePath("/", path)];
  }
}

/** The promiser of a sensitive files promise, which may be a pattern. */
export function addSensitivePromiser(redactor: Redactor, files: FileReader, promiser: string): void {
  if (!promiser.startsWith("/")) return;
  for (const name of namesOf(files, promiser)) redactor.addPath(name);
  if (!/[*+[|]/.test(promiser)) return;
  try {
    const regex = compileRegex(promiser);
    redactor.addPathPattern(promiser, (path) => regex.matches(path));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
}

export function isSensitiveFile(redactor: Redactor, files: FileReader, path: string): boolean {
  return redactor.hasPaths && namesOf(files, path).some((name) => redactor.coversPath(name));
}

/** Whether the content that a change touches is secret. If so, its copies and new names are from now on. */
export function isAboutSensitiveFile(
  redactor: Redactor,
  files: FileReader,
  promise: KeptPromise,
  change: Change,
): boolean {
  if ("apply" in change || (!promise.isSensitive && !redactor.hasPaths)) return false;
  if ("edit" in change) return change.lines !== undefined && isSensitiveFile(redactor, files, change.target);
  const flows = change.steps.map(flowOf);
  const sources = [change.target, ...flows.flatMap(({ from }) => from === undefined ? [] : pathOf(from))];
  if (!promise.isSensitive && !sources.some((path) => isSensitiveFile(redactor, files, path))) return false;
  for (const { to } of flows) if (to !== undefined) redactor.addPath(resolvePath("/", pathOf(to)));
  return true;
}
