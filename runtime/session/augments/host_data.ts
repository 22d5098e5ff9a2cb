/** host_specific.json: one host's variables and classes, in the namespace `data`. */
import type { Json } from "../../base/json.ts";
import { compactJson } from "../../base/json_writer.ts";
import type { HostContext } from "../../evaluator/host_context.ts";
import { qualify } from "../../language/policy.ts";
import { annotationsOf, defineEntry, forEachEntry, HOST_DATA_TAG, readJsonObject } from "./entries.ts";

const DESTINATION = { namespace: "data", scope: "variables", source: HOST_DATA_TAG };
const SECTIONS = ["vars", "variables", "classes"];

/** The file is for one host, so its classes have no condition but "always". Gives the kind of any other. */
function strayCondition(json: Json): string | undefined {
  const isOnly = (list: Json | undefined, word: string) =>
    list === undefined || list === word || (Array.isArray(list) && list.every((item) => item === word));
  if (!isOnly(json instanceof Map ? json.get("class_expressions") : json, "any::")) return "class expression";
  return json instanceof Map && !isOnly(json.get("regular_expressions"), "any")
    ? "regular expression"
    : undefined;
}

export function loadHostData(context: HostContext, path: string): void {
  const file = readJsonObject(context, path);
  for (const [key, section] of file) {
    if (!SECTIONS.includes(key)) {
      context.log.warning(`Invalid key '${key}' in the CMDB data file '${path}', skipping it`);
    } else if (/[$@][({]/.test(compactJson(section))) {
      context.log.error(`Invalid '${key}' CMDB data, cannot contain variable references`);
      file.delete(key);
    }
  }
  for (const section of ["vars", "variables"] as const) {
    forEachEntry(
      context,
      path,
      file,
      section,
      (name, json) => defineEntry(context, section, name, json, DESTINATION),
    );
  }
  forEachEntry(context, path, file, "classes", (name, json) => {
    const stray = strayCondition(json);
    if (stray) {
      return context.log.error(
        `Invalid ${stray} rules for class '${name}' in '${path}': only "any" is allowed`,
      );
    }
    context.classes.define(qualify(name, DESTINATION.namespace), annotationsOf(json, HOST_DATA_TAG));
  });
}
