/** Functions that look for running processes. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { toJson } from "../base/json.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { processLine } from "../host/processes/process_line.ts";
import { type ProcessEntry, readProcessTable } from "../host/processes/process_table.ts";
import { Data } from "../language/values.ts";
import { anyText } from "./parameters.ts";

const SEARCH = {
  category: "system",
  params: [anyText("A regex that is searched for in each command line.")],
  effects: "reads-host",
  cached: true,
} as const;

function processesMatching(pattern: string): ProcessEntry[] {
  const regex = compileRegex(pattern);
  return readProcessTable().filter(({ command }) => regex.test(command));
}

export const PROCESS_FUNCTIONS = {
  processexists: defineFunction({
    ...SEARCH,
    doc: "True when the command line of some process matches.",
    returns: "context",
    examples: [['processexists(".*")', true], ['processexists("no such command")', false]],
    run: ([pattern]) => processesMatching(pattern).length > 0,
  }),
  findprocesses: defineFunction({
    ...SEARCH,
    doc:
      "An array with the `pid`, and the `line` that ps would show, of each process whose command line matches.",
    returns: "data",
    examples: [['findprocesses("no such command")', "[]"]],
    run([pattern], { host }) {
      const describe = (entry: ProcessEntry) => {
        const owner = host.accounts.userById(entry.uid)?.name ?? String(entry.uid);
        return { line: processLine(entry, owner, host.now()), pid: entry.pid };
      };
      return new Data(toJson(processesMatching(pattern).reverse().map(describe)));
    },
  }),
};
