/** YAML 1.2. The library gives only events, as its own values would lose the spelling of numbers. */
import type * as Yaml from "js-yaml";
import { decodeText, encodeText } from "../../base/bytes.ts";
import { type DataReading, lineFinder } from "../../base/data_reading.ts";
import { Failure } from "../../base/errors.ts";
import type { Json } from "../../base/json.ts";
import { loadLibrary } from "../../base/libraries.ts";
import { enforceLimit, limitMessage, LIMITS } from "../../base/limits.ts";
import { withFlowIndented } from "./yaml_indentation.ts";
import { YamlValues } from "./yaml_values.ts";

/** A line that is no comment, directive or bare marker of a document. */
const CONTENT = /(?<![^\n])(?!%|(?:---|\.\.\.)[ \t]*(?:[ \t]#|\n|$))[ \t]*[^\s#]/g;
const MARKER = /(?<![^\n])(?:---|\.\.\.)(?=\s|$)/g;

function indexFrom(text: string, pattern: RegExp, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(text)?.index ?? text.length;
}

/** Later documents are not parsed: they may be prose, after a front matter. */
function firstDocument(text: string, { onDoubt }: DataReading): string {
  const end = indexFrom(text, MARKER, Math.min(indexFrom(text, CONTENT, 0), indexFrom(text, MARKER, 0)) + 1);
  const more = indexFrom(text, CONTENT, end);
  if (more < text.length) onDoubt(`line ${lineFinder(text)(more)}: only the first YAML document is read`);
  return text.slice(0, end);
}

/** The events take memory before they can be counted, so a large text is judged by its punctuation. */
function refuseTooManyItems(text: string): void {
  if (text.length <= 2 * LIMITS.dataItems) return;
  for (const mark of [/,/g, /[-:?]\s/g, /[[{]/g]) {
    for (let count = 1; mark.test(text);) enforceLimit("dataItems", ++count);
  }
}

function eventsOf(yaml: typeof Yaml, source: string, isMended = false): [string, Yaml.Event[]] {
  try {
    return [source, yaml.parseEvents(source, { maxDepth: LIMITS.nestingDepth + 2 })];
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    const { reason, mark } = error;
    if (reason === "deficient indentation" && !isMended) {
      return eventsOf(yaml, withFlowIndented(source), true);
    }
    const cause = reason.includes("maxDepth") ? limitMessage("nestingDepth") : encodeText(reason);
    throw new Failure(`invalid YAML: ${cause}${mark ? ` at line ${mark.line + 1}` : ""}`);
  }
}

/** The first document in the text. */
export function parseYaml(text: string, reading: DataReading): Json {
  const unicode = decodeText(text);
  if (encodeText(unicode) !== text) throw new Failure("invalid YAML: it is not UTF-8");
  const document = firstDocument(unicode.replace(/\r\n?/g, "\n"), reading);
  refuseTooManyItems(document);
  const yaml = loadLibrary<typeof Yaml>("js-yaml");
  const [source, events] = eventsOf(yaml, document);
  return events.length === 0 ? null : new YamlValues(yaml, source, events, reading).value();
}
