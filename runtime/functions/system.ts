/** Functions that ask about this process and the kernel. */
import { toJson } from "../base/json.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { readConnections } from "../host/connections.ts";
import { kernelSetting, kernelSettings } from "../host/kernel_settings.ts";
import { environmentSetting, procDirectory } from "../host/directories.ts";
import { integer } from "../language/kinds.ts";
import { Data } from "../language/values.ts";
import { anyText, identifier } from "./parameters.ts";

/** Read once a run: there are over a thousand. */
const allKernelSettings = () => new Data(kernelSettings(procDirectory()));

export const SYSTEM_FUNCTIONS = {
  getenv: defineFunction({
    doc: "The value of an environment variable; empty if it is not set.",
    category: "system",
    params: [identifier("Its name."), integer("How many bytes to keep at most.")],
    returns: "string",
    effects: "reads-host",
    examples: [['getenv("PATH", 1)', "/"], ['getenv("NO_SUCH_VARIABLE", 10)', ""]],
    run: ([name, limit]) => (environmentSetting(name) ?? "").slice(0, limit),
  }),
  sysctlvalue: defineFunction({
    doc: "The value of a kernel setting; no result if there is none of that name.",
    category: "system",
    params: [anyText("Its name, as `sysctl` shows it.")],
    returns: "string",
    effects: "reads-host",
    examples: [['sysctlvalue("kernel.ostype")', "Linux"]],
    run: ([name]) => kernelSetting(procDirectory(), name),
  }),
  data_sysctlvalues: defineFunction({
    doc: "All kernel settings, by name, as they were at the first call.",
    category: "system",
    params: [],
    returns: "data",
    effects: "reads-host",
    examples: [['nth(data_sysctlvalues(), "kernel.ostype")', "Linux"]],
    run: (_, context) => context.service(allKernelSettings),
  }),
  network_connections: defineFunction({
    doc:
      "The sockets under `tcp`, `tcp6`, `udp` and `udp6`, each with its `state` and its `local` and `remote` " +
      "`address` and `port`. One that listens has the state `UNKNOWN`.",
    category: "communication",
    params: [],
    returns: "data",
    effects: "reads-host",
    examples: [['some("tcp", getindices(network_connections()))', true]],
    run: () => new Data(toJson(readConnections(procDirectory()))),
  }),
};
