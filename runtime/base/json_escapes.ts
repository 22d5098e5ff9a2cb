import { encodeText } from "./bytes.ts";
import type { DataDialect } from "./data_reading.ts";

const CHARACTERS: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

/** Any other escape stays as it is written, since regexes in data rely on that. */
const ESCAPE = /\\(?:[bfnrt"\\/]|u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}|u[\da-fA-F]{4})/g;

function characterOf(escape: string, keepsUnicode: boolean): string {
  if (escape[1] !== "u") return CHARACTERS[escape[1]] ?? escape[1];
  const character = String.fromCharCode(...escape.split("\\u").slice(1).map((hex) => parseInt(hex, 16)));
  // Half a surrogate pair has no UTF-8. Control characters must come back, since they are written so.
  return !character.isWellFormed() || (keepsUnicode && character >= " ") ? escape : encodeText(character);
}

/** What the text between the quotes of a JSON string stands for. */
export function unescapeJson(written: string, escapes: DataDialect["jsonEscapes"], isKey: boolean): string {
  if (!written.includes("\\")) return written;
  const keepsUnicode = escapes === "twice-but-unicode";
  const text = written.replace(ESCAPE, (escape) => characterOf(escape, keepsUnicode));
  if (escapes === "once" || isKey) return text;
  return text.replace(
    ESCAPE,
    (escape) => escape === "\\/" || (keepsUnicode && escape[1] === "u") ? escape : characterOf(escape, false),
  );
}
