/** The topic map in Linear Topic Map notation. */
import { canonify } from "../../base/canonify.ts";
import { readable } from "../../base/readable.ts";
import { UNTYPED } from "../../promises/knowledge/knowledge.ts";
import { type Association, fullName, type Occurrence, type Topic, type TopicMap } from "./topic_map.ts";

/** The subtopic of an occurrence that names none. */
const GENERAL = "general";

export function prefixedId(map: TopicMap, name: string, prefix: string | undefined): string {
  return prefix ? `${canonify(prefix)}_${map.idOf(name)}` : map.idOf(name);
}

/** A quote is doubled, and a backslash would start an escape. */
function quoted(text: string): string {
  return `"${readable(text).replaceAll("\\", "\\u005C").replaceAll('"', '""')}"`;
}

/** Inline data has no escapes, so a space keeps a bracket from closing it. */
function inline(text: string): string {
  return `[[${readable(text).replace(/\](?=\]|$)/g, "] ")}]]`;
}

export function ltmText(map: TopicMap, prefix: string | undefined): string {
  const id = (name: string) => prefixedId(map, name, prefix).replace(/^\d/, "_$&");
  const typeId = (type: string) => id(map.knownAs(type).at(0)?.name ?? type);
  const topic = (one: Topic) =>
    `[${id(one.name)}${one.type === UNTYPED ? "" : `: ${typeId(one.type)}`} = ${quoted(fullName(one))}]`;
  const associationType = ({ forward, backward, to }: Association) =>
    `[${id(forward)} = ${quoted(forward)} = ${quoted(backward)} / ${typeId(to.type)}]`;
  const association = ({ from, forward, to }: Association) =>
    `${id(forward)}( ${id(from.name)} : ${typeId(from.type)}, ${id(to.name)} : ${typeId(to.type)})`;
  const occurrence = ({ topicName, subtopic, representation, locator }: Occurrence) => {
    const isAddress = representation === "url" || representation === "web";
    return `{${id(topicName)},${id(subtopic || GENERAL)}, ${isAddress ? quoted(locator) : inline(locator)}}`;
  };
  const sections = {
    Topics: map.topics.map(topic),
    "Association types": [...new Set(map.associations.map(associationType))],
    Associations: map.associations.map(association),
    Occurrences: map.occurrences.map(occurrence),
  };
  const texts = Object.entries(sections).map(([title, lines]) => [`/* ${title} */`, ...lines, ""].join("\n"));
  return ['@"utf-8"\n#VERSION "1.3"\n', ...texts].join("\n");
}
