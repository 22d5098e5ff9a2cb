/** Functions that ask about this process and the kernel. */
import { decodeText, encodeText } from "../base/bytes.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { ifPermitted } from "../host/system_files.ts";
import { integer } from "../language/kinds.ts";
import { identifier } from "./parameters.ts";

export const SYSTEM_FUNCTIONS = {
  getenv: defineFunction({
    doc: "The value of an environment variable; empty if it is not set.",
    category: "system",
    params: [identifier("Its name."), integer("How many bytes to keep at most.")],
    returns: "string",
    effects: "reads-host",
    examples: [['getenv("PATH", 1)', "/"], ['getenv("NO_SUCH_VARIABLE", 10)', ""]],
    run: ([name, limit]) =>
      encodeText(ifPermitted(() => Deno.env.get(decodeText(name))) ?? "").slice(0, limit || undefined),
  }),
};
