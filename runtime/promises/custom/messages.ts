/** The two encodings of the promise-module protocol. Each message ends with an empty line. */
import { Failure } from "../../base/errors.ts";
import { type Json, type JsonObject, primitivesOf, toJson } from "../../base/json.ts";
import { parseJson } from "../../base/json_parser.ts";
import { compactJson } from "../../base/json_writer.ts";
import { LOG_LEVELS, type LogLevel } from "../../output/log.ts";

export interface Request {
  readonly operation: "validate_promise" | "evaluate_promise" | "terminate";
  readonly log_level?: LogLevel;
  readonly promise_type?: string;
  readonly promiser?: string;
  readonly line_number?: number;
  readonly filename?: string;
  readonly attributes?: JsonObject;
}

export interface LogEntry {
  readonly level: LogLevel;
  readonly message: string;
}

export interface Response {
  readonly result: string | undefined;
  readonly classes: readonly string[];
  /** Those that were not sent as lines of their own. */
  readonly log: readonly LogEntry[];
}

export interface Encoding {
  encode(request: Request): string;
  /** Takes a response's lines, without its `log_` lines. */
  decode(lines: readonly string[]): Response;
}

function logEntry(level: Json | undefined, message: Json | undefined): LogEntry | undefined {
  const known = LOG_LEVELS.find((name) => name === level);
  return known && typeof message === "string" ? { level: known, message } : undefined;
}

/** Both encodings may send `log_LEVEL=message` at any point of a response. */
export function parseLogLine(line: string): LogEntry | undefined {
  const [, level, message] = /^log_([a-z]+)=(.*)$/s.exec(line) ?? [];
  return logEntry(level, message);
}

export const lineBased: Encoding = {
  encode({ attributes = new Map(), ...fields }) {
    const pairs = [
      ...Object.entries(fields),
      ...[...attributes].map(([name, value]) => [`attribute_${name}`, value]),
    ];
    return pairs.map(([name, value]) => {
      // A line break would let the value pass for further fields.
      if (typeof value !== "object" && !String(value).includes("\n")) return `${name}=${value}\n`;
      throw new Failure(`its line-based protocol can only carry one line of text in '${name}'`);
    }).join("") + "\n";
  },
  decode(lines) {
    const field = (name: string) =>
      lines.findLast((line) => line.startsWith(`${name}=`))?.slice(name.length + 1);
    return { result: field("result"), classes: field("result_classes")?.split(",") ?? [], log: [] };
  },
};

export const jsonBased: Encoding = {
  encode: ({ attributes, ...fields }) =>
    `${compactJson(toJson({ ...fields, attributes: attributes?.size ? attributes : undefined }))}\n\n`,
  decode(lines) {
    const response = parseJson(lines.join("\n"), { strict: true });
    if (!(response instanceof Map)) throw new Failure("the response is not a JSON object");
    const [result, log] = [response.get("result"), response.get("log")];
    return {
      result: typeof result === "string" ? result : undefined,
      classes: primitivesOf(response.get("result_classes") ?? []),
      log: (Array.isArray(log) ? log : [])
        .flatMap((entry) => entry instanceof Map && logEntry(entry.get("level"), entry.get("message")) || []),
    };
  },
};
