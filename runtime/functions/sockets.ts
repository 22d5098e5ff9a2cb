/** Functions that talk to TCP services. */
import { compileRegex } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { primitivesOf } from "../base/json.ts";
import {
  anyValue,
  defineFunction,
  type FunctionContext,
  optional,
} from "../evaluator/function_definition.ts";
import { readSystemTable } from "../host/system_files.ts";
import { integer } from "../language/kinds.ts";
import { ConnectionFailure } from "../net/errors.ts";
import { askOverTcp } from "../net/tcp_query.ts";
import { defineElement } from "./arrays.ts";
import { resolveCollection } from "./containers.ts";
import { falseOnFailure } from "./failures.ts";
import { anyText, identifier } from "./parameters.ts";

const DEFAULT_TIMEOUT_SECONDS = 30;
const LONGEST_REPLY = 1024 * 1024;
const PORT = anyText("The port's number, or the name of a service.");
const REQUEST = anyText("What to send. If it is empty, only the connection is tried.");
const MAX_REPLY = integer("How many bytes of the reply to read at most.");

function portNumber(port: string): number {
  if (/^\d+$/.test(port) && Number(port) < 65536) return Number(port);
  const service = readSystemTable("/etc/services").find(([name, number]) =>
    name === port && number?.endsWith("/tcp")
  );
  if (!service) throw new Failure(`'${port}' is no port number or TCP service`);
  return parseInt(service[1]);
}

/** The first bytes that the service answers; undefined when it cannot be reached. */
function ask(
  context: FunctionContext,
  host: string,
  port: string,
  request: string,
  maxBytes: number,
  timeoutSeconds = Number(context.controls.get("agent")?.default_timeout ?? DEFAULT_TIMEOUT_SECONDS),
): string | undefined {
  try {
    const endpoint = { host, port: portNumber(port) };
    return askOverTcp({
      endpoint,
      request,
      maxBytes: Math.min(maxBytes || Infinity, LONGEST_REPLY),
      timeoutSeconds,
    });
  } catch (error) {
    if (!(error instanceof ConnectionFailure)) throw error;
    context.log.info(`No answer from '${host}' on port ${port}: ${error.message}`);
    return undefined;
  }
}

export const SOCKET_FUNCTIONS = {
  readtcp: defineFunction({
    doc: "The reply of a TCP service to a request. No result if it cannot be reached.",
    category: "communication",
    params: [anyText("The host."), PORT, REQUEST, MAX_REPLY],
    returns: "string",
    effects: "runs-command",
    cached: true,
    run: ([host, port, request, maxBytes], context) => ask(context, host, port, request, maxBytes),
  }),
  isconnectable: defineFunction({
    since: "3.27",
    doc: "True when a TCP connection can be made in time.",
    category: "communication",
    params: [
      anyText("The host."),
      PORT,
      optional(integer("Seconds to wait; by default `default_timeout`, or 30.")),
    ],
    returns: "context",
    effects: "runs-command",
    run: ([host, port, seconds], context) =>
      falseOnFailure(context, () => ask(context, host, port, "", 0, seconds || undefined) !== undefined),
  }),
  selectservers: defineFunction({
    doc: "The number of hosts on which a TCP service answers. Puts their names in a classic array.",
    category: "communication",
    params: [
      anyValue("The hosts, as `@(list)`.", "@[(][a-zA-Z0-9_$(){}\\[\\].:]+[)]"),
      PORT,
      REQUEST,
      anyText("A regex that must match the reply in full; empty for any reply."),
      MAX_REPLY,
      identifier("The array to fill, from index 0."),
    ],
    returns: "int",
    effects: "runs-command",
    run([hosts, port, request, pattern, maxBytes, array], context) {
      const list = resolveCollection(context, hosts);
      if (list === undefined) return undefined;
      const alive = primitivesOf(list).filter((host) => {
        const reply = ask(context, host, port, request, maxBytes);
        return reply !== undefined &&
          (request === "" || pattern === "" || compileRegex(pattern).matches(reply));
      });
      alive.forEach((host, i) => defineElement(context, "selectservers", array, [i], host));
      return alive.length;
    },
  }),
};
