/** `KEY=value` lines, as in /etc/os-release and the `.env` files of applications. Nothing is expanded. */
import { type DataReading, lineFinder } from "../../base/data_reading.ts";
import type { JsonObject } from "../../base/json.ts";
import { enforceLimit } from "../../base/limits.ts";
import { trimSpace } from "../strings.ts";

interface Setting {
  readonly value: string;
  /** The end of its last line. */
  readonly end: number;
  readonly doubt?: string;
}

/** Quoted parts, which may span lines, and what the shell joins to them, as in `'it'\''s'`. */
const PART = /'([^']*)'|"([^"\\]*(?:\\[^][^"\\]*)*)"|\\(.)|([^ \t\n'"\\#][^ \t\n'"\\]*)/y;
const LINE_END = /[ \t\r]*(?:#[^\n]*)?(?=\n|$)/y;

function endOfLine(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

function cfengineSetting(text: string, start: number): Setting {
  const end = endOfLine(text, start);
  const written = trimSpace(text.slice(start, end));
  const quote = /^["']/.exec(written)?.[0];
  let value = "";
  for (let at = quote ? 1 : 0; at < written.length && written[at] !== quote; at++) {
    if (written[at] !== "\\") value += written[at];
    else value += written[++at] === "n" ? "\n" : written[at] ?? "";
  }
  return { value, end };
}

function unescaped(doubleQuoted: string): string {
  return doubleQuoted.replace(
    /\\([n\n"'\\$`])/g,
    (_, byte) => byte === "n" ? "\n" : byte === "\n" ? "" : byte,
  );
}

function quotedSetting(text: string, start: number): Setting {
  let value = "";
  let at = PART.lastIndex = start;
  for (let part; (part = PART.exec(text)); at = PART.lastIndex) {
    const [whole, single, double, escaped, plain] = part;
    value += single ?? escaped ?? plain ?? unescaped(double);
    // What looks like a closing quote on a later line may be the opening one of another setting.
    if (whole.includes("\n") && /\n\s*\w+=$/.test(whole.slice(whole.lastIndexOf("\n"), -1))) break;
  }
  LINE_END.lastIndex = at;
  if (at > start && LINE_END.test(text)) return { value, end: LINE_END.lastIndex };
  const end = endOfLine(text, start);
  const doubt = "does not end at a closing quote, so the rest of its line is taken as it is written";
  return { value: trimSpace(text.slice(start, end)), end, doubt };
}

/** Quotes inside it are text, and so is a backslash before a letter or digit, as in a Windows path. */
function bareSetting(text: string, start: number): Setting {
  let written = "";
  for (let from = start;;) {
    const end = endOfLine(text, from);
    const line = text.slice(from, end);
    const comment = line.search(/(?<!\\)[ \t]#/);
    let backslashes = 0;
    while (line[line.length - 1 - backslashes] === "\\") backslashes++;
    const isContinued = comment < 0 && backslashes % 2 === 1 && end < text.length - 1;
    written += isContinued ? line.slice(0, -1) : comment < 0 ? line : line.slice(0, comment);
    if (!isContinued) return { value: trimSpace(written).replace(/\\(\W)/g, "$1"), end };
    from = end + 1;
  }
}

function shellSetting(text: string, start: number): Setting {
  let first = start;
  while (text[first] === " " || text[first] === "\t") first++;
  return text[first] === '"' || text[first] === "'" ? quotedSetting(text, first) : bareSetting(text, start);
}

/** The settings that end within `maxBytes`, which does not count newlines. */
export function parseEnvFile(
  text: string,
  { dialect, onDoubt }: DataReading,
  maxBytes = Infinity,
): JsonObject {
  const isShell = dialect.envDialect === "shell";
  const settings: JsonObject = new Map();
  const lineAt = lineFinder(text);
  for (let start = 0, end, bytes = 0; start < text.length; start = end + 1) {
    const doubt = (cause: string) => onDoubt(`line ${lineAt(start)}: ${cause}`);
    end = endOfLine(text, start);
    const line = text.slice(start, end);
    const equals = line.indexOf("=");
    const name = trimSpace(equals < 0 ? line : line.slice(0, equals));
    const isRemark = name.startsWith("#") || (equals < 0 && (name === "" || /^export\s/.test(name)));
    const setting = isRemark || equals < 0 || name === ""
      ? undefined
      : (isShell ? shellSetting : cfengineSetting)(text, start + equals + 1);
    end = setting?.end ?? end;
    if ((bytes += end - start) > maxBytes) {
      onDoubt(`only the settings within the first ${maxBytes} bytes are read`);
      break;
    }
    if (!setting) {
      if (!isRemark) doubt("the line is skipped, as it is not of the form KEY=value");
      continue;
    }
    const key = isShell ? name.replace(/^export[ \t]+/, "") : name;
    if (setting.doubt) doubt(`the value of '${key}' ${setting.doubt}`);
    if ((settings.get(key) ?? setting.value) !== setting.value) {
      doubt(`the key '${key}' is repeated; its last value counts`);
    }
    enforceLimit("dataItems", settings.set(key, setting.value).size);
  }
  return settings;
}
