/** Evaluates function calls in a real run of the agent. */
import assert from "node:assert/strict";
import { decodeText } from "../../runtime/base/bytes.ts";
import { compactJson } from "../../runtime/base/json_writer.ts";
import { FUNCTIONS } from "../../runtime/functions/registry.ts";
import { Data } from "../../runtime/language/values.ts";

const LIST_OR_DATA = ["slist", "ilist", "rlist", "data"];

function plain(value, returns) {
  if (value === undefined) return undefined;
  if (returns === "context") return value === "any";
  if (value instanceof Data) return decodeText(compactJson(value.json));
  return typeof value === "string" ? decodeText(value) : value.map(decodeText);
}

/**
 * The result of each call as examples write it: a boolean, a string, a list, compact JSON, or undefined for none.
 * `vars` are further promises of the bundle; `variable(name)` reads one afterwards.
 */
export function evaluateCalls(scratch, calls, { vars = "", ...options } = {}) {
  const types = calls.map((call) => FUNCTIONS[call.split("(")[0]].returns);
  const promises = calls.map((call, i) =>
    `"v${i}" ${LIST_OR_DATA.includes(types[i]) ? types[i] : "string"} => ${call};`
  );
  let scope;
  const observe = (context) => [{ bundleEnded: () => scope = context.variables.find("default", "main") }];
  const { output } = scratch.run(`bundle agent main { vars: ${vars}\n${promises.join("\n")} }`, {
    ...options,
    observe,
  });
  assert.ok(scope, output);
  const variable = (name) => plain(scope.get(name)?.value);
  return { output, variable, results: types.map((type, i) => plain(scope.get(`v${i}`)?.value, type)) };
}

/** `cases` are pairs of a call and its result. */
export function assertCalls(scratch, cases, options) {
  const run = evaluateCalls(scratch, cases.map(([call]) => call), options);
  assert.deepEqual(cases.map(([call], i) => [call, run.results[i]]), cases);
  return run;
}
