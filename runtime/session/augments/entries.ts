/** The forms that def.json and host_specific.json share. */
import { Failure, messageOf } from "../../base/errors.ts";
import { isContainer, type Json, type JsonObject, primitivesOf, primitiveText } from "../../base/json.ts";
import { parseJson } from "../../base/json_parser.ts";
import { compactJson } from "../../base/json_writer.ts";
import { savedText } from "../../base/saved_text.ts";
import { dataReading } from "../../evaluator/data_reading.ts";
import type { HostContext } from "../../evaluator/host_context.ts";
import { variableOf } from "../../evaluator/variables.ts";
import { Data, type Value } from "../../language/values.ts";
import { parseVariableName } from "../../language/variable_name.ts";

export interface Annotations {
  readonly tags: readonly string[];
  readonly comment: string | undefined;
}

export interface Destination {
  readonly namespace: string;
  readonly scope: string;
  /** The tag that tells where the value came from. */
  readonly source: string;
}

export const HOST_DATA_TAG = "source=cmdb";

export function readJsonObject(context: HostContext, path: string): JsonObject {
  const text = savedText(context.host.files.readFile(path), path);
  let json: Json;
  try {
    json = parseJson(text, { reading: dataReading(context, `'${path}'`) });
  } catch (error) {
    throw new Failure(`Could not parse JSON file ${path}: ${messageOf(error)}`);
  }
  if (!(json instanceof Map)) throw new Failure(`Could not use JSON file ${path}: it must hold an object`);
  return json;
}

/** Calls `define` for each member of a section. A bad member is logged, and the others still count. */
export function forEachEntry(
  context: HostContext,
  path: string,
  file: JsonObject,
  section: string,
  define: (name: string, json: Json) => void,
): void {
  const entries = file.get(section);
  if (entries === undefined) return;
  if (!(entries instanceof Map)) {
    return context.log.error(`Invalid '${section}' in '${path}': it must be an object`);
  }
  for (const [name, json] of entries) {
    try {
      define(name, json);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      context.log.error(`Invalid entry '${name}' of '${section}' in '${path}': ${error.message}`);
    }
  }
}

export function annotationsOf(details: Json, source: string): Annotations {
  const [tags, comment] = ["tags", "comment"].map((key) =>
    details instanceof Map ? details.get(key) : undefined
  );
  return {
    tags: [...Array.isArray(tags) ? primitivesOf(tags) : [], source],
    comment: typeof comment === "string" ? comment : undefined,
  };
}

function valueOfJson(json: Json): Value {
  if (!isContainer(json)) return primitiveText(json);
  return Array.isArray(json) && !json.some(isContainer) ? primitivesOf(json) : new Data(json);
}

/** In "variables", unlike "vars", an object holds the value with its tags and comment. */
export function defineEntry(
  context: HostContext,
  section: "vars" | "variables",
  written: string,
  json: Json,
  to: Destination,
): void {
  const details = section === "variables" && json instanceof Map ? json : null;
  const value = details ? details.get("value") : json;
  if (value === undefined) throw new Failure("the 'value' field is required");
  const name = parseVariableName(written);
  if (name.namespace !== undefined && name.scope === undefined) {
    throw new Failure("a name with a namespace needs a bundle too");
  }
  const scope = context.variables.scope(name.namespace ?? to.namespace, name.scope ?? to.scope);
  // The host's own data is more specific than the policy's augments.
  if (to.source !== HOST_DATA_TAG && scope.get(name.key)?.tags.includes(HOST_DATA_TAG)) return;
  scope.set(name.key, { ...variableOf(valueOfJson(value)), ...annotationsOf(details, to.source) });
}

/** A variable as it is written, under any scope, for what must be known before the file is loaded. */
export function valueInAugments(text: string, variable: string): string | undefined {
  let file: Json;
  try {
    file = parseJson(text, { isUnstored: true });
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
  for (const key of ["variables", "vars"]) {
    const section = file instanceof Map && file.get(key);
    const entry = section instanceof Map &&
      [...section].findLast(([name]) => name.split(".").at(-1) === variable)?.[1];
    const value = entry instanceof Map ? entry.get("value") : entry;
    if (value) return typeof value === "string" ? value : compactJson(value);
  }
  return undefined;
}
