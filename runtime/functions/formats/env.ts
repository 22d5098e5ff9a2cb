import type { JsonObject } from "../../base/json.ts";
import { trimSpace } from "../strings.ts";

/** Undefined when a quote stands inside a value that does not start with one. */
function valueOf(written: string): string | undefined {
  const quote = /^["']/.exec(written)?.[0];
  let value = "";
  for (let at = quote ? 1 : 0; at < written.length; at++) {
    const byte = written[at];
    if (byte === quote) break;
    if (!quote && (byte === '"' || byte === "'")) return undefined;
    if (byte !== "\\") value += byte;
    else value += written[++at] === "n" ? "\n" : written[at] ?? "";
  }
  return value;
}

/** `KEY=value` lines, as in /etc/os-release. Lines of any other form are skipped. */
export function parseEnvFile(text: string, maxBytes = Infinity): JsonObject {
  const settings: JsonObject = new Map();
  let bytes = 0;
  for (const written of text.split("\n")) {
    if ((bytes += written.length) > maxBytes) break;
    const line = trimSpace(written);
    const equals = line.indexOf("=");
    if (equals < 1 || line.startsWith("#")) continue;
    const value = valueOf(trimSpace(line.slice(equals + 1)));
    if (value !== undefined) settings.set(trimSpace(line.slice(0, equals)), value);
  }
  return settings;
}
