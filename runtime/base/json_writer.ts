import { fixedDecimals } from "./decimals.ts";
import { type Json, JsonNumber, type JsonObject, type JsonPrimitive } from "./json.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  "\b": "\\b",
  "\f": "\\f",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  '"': '\\"',
  "\\": "\\\\",
};

/** What stands between the quotes of a JSON string. */
export function escapeJson(text: string): string {
  return text.replace(
    /["\\]|[^ -\uffff]/g,
    (byte) => ESCAPES[byte] ?? `\\u${byte.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A primitive as it is written out. */
export function storedText(json: JsonPrimitive): string {
  if (json instanceof JsonNumber) {
    return json.rounding === "when-shown-or-stored" && json.isReal ? fixedDecimals(json.value, 4) : json.text;
  }
  return String(json);
}

function writePrimitive(json: JsonPrimitive): string {
  return typeof json === "string" ? `"${escapeJson(json)}"` : storedText(json);
}

function sortedMembers(object: JsonObject): [string, Json][] {
  return [...object].sort(([a], [b]) => a < b ? -1 : 1);
}

/** One line, keys sorted, as CFEngine writes it. */
export function compactJson(json: Json): string {
  if (Array.isArray(json)) return `[${json.map(compactJson).join(",")}]`;
  if (!(json instanceof Map)) return writePrimitive(json);
  return `{${sortedMembers(json).map(([k, v]) => `${writePrimitive(k)}:${compactJson(v)}`).join(",")}}`;
}

/** Indented, keys sorted, as CFEngine writes it. */
export function prettyJson(json: Json, indent = ""): string {
  const inner = `${indent}  `;
  if (Array.isArray(json)) {
    if (json.length === 0) return "[]";
    return `[\n${json.map((item) => inner + prettyJson(item, inner)).join(",\n")}\n${indent}]`;
  }
  if (!(json instanceof Map)) return writePrimitive(json);
  const lines = sortedMembers(json).map(([k, v]) =>
    `\n${inner}${writePrimitive(k)}: ${prettyJson(v, inner)}`
  );
  return `{${lines.join(",")}\n${indent}}`;
}
