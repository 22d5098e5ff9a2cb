/** def.json: variables and classes that are set before the policy is read. */
import { compileRegex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import { isContainer, type Json, type JsonObject, primitivesOf } from "../../base/json.ts";
import { enforceLimit } from "../../base/limits.ts";
import { dirname, isAbsolute, joinPath } from "../../base/paths.ts";
import { expand } from "../../evaluator/expansion.ts";
import type { Run } from "../../evaluator/run.ts";
import { DEFAULT_NAMESPACE } from "../../language/syntax_tree.ts";
import { annotationsOf, defineEntry, forEachEntry, HOST_DATA_TAG, readJsonObject } from "./entries.ts";

const DESTINATION = { namespace: DEFAULT_NAMESPACE, scope: "def", source: "source=augments_file" };

function expanded(context: Run, json: Json): Json {
  if (typeof json === "string") return expand(context, json);
  if (Array.isArray(json)) return json.map((item) => expanded(context, item));
  return json instanceof Map
    ? new Map([...json].map(([key, value]) => [expand(context, key), expanded(context, value)]))
    : json;
}

function anyClassMatches(context: Run, pattern: string): boolean {
  const regex = compileRegex(pattern);
  return context.classes.visible().some(({ key }) => regex.matches(key));
}

/** As in 3.21, the closing `::` tells an expression from a regex, whichever key the test stands under. */
function conditionHolds(context: Run, json: Json): boolean {
  const lists = json instanceof Map
    ? ["class_expressions", "regular_expressions"].flatMap((key) => json.has(key) ? [json.get(key)!] : [])
    : [json];
  if (lists.length !== 1) {
    throw new Failure(`either "class_expressions" or "regular_expressions" need to be specified`);
  }
  return primitivesOf(lists[0]).some((test) =>
    test.endsWith("::") ? context.classes.holds(test.slice(0, -2)) : anyClassMatches(context, test)
  );
}

function listOfStrings(
  context: Run,
  path: string,
  file: JsonObject,
  key: string,
): string[] | undefined {
  const json = file.get(key);
  if (json === undefined) return undefined;
  if (Array.isArray(json) && !json.some(isContainer)) return primitivesOf(expanded(context, json));
  context.log.error(`Trying to augment ${key} in '${path}' but the value was not a list of strings`);
  return undefined;
}

export function loadDefFile(context: Run, path: string, depth = 0): void {
  enforceLimit("nestingDepth", depth);
  const file = readJsonObject(context, path);
  context.log.verbose(`Loaded augments file '${path}'`);
  for (const section of ["vars", "variables"] as const) {
    // The whole section is expanded first, so its variables cannot refer to each other.
    const { mark } = context.gaps;
    if (file.has(section)) file.set(section, expanded(context, file.get(section)!));
    context.gaps.leaveDangling(mark);
    forEachEntry(
      context,
      path,
      file,
      section,
      (name, json) => defineEntry(context, section, name, json, DESTINATION),
    );
  }
  forEachEntry(context, path, file, "classes", (written, json) => {
    const name = expand(context, written);
    if (context.classes.find(name)?.tags.includes(HOST_DATA_TAG)) return;
    if (conditionHolds(context, expanded(context, json))) {
      context.classes.define(name, annotationsOf(json, DESTINATION.source));
    }
  });
  const inputs = listOfStrings(context, path, file, "inputs");
  if (inputs) defineEntry(context, "vars", "augments_inputs", inputs, DESTINATION);
  for (const name of listOfStrings(context, path, file, "augments") ?? []) {
    const further = isAbsolute(name) ? name : joinPath(dirname(path), name);
    if (context.host.files.stat(further)) {
      context.logFailure(() => loadDefFile(context, further, depth + 1));
    }
  }
}
