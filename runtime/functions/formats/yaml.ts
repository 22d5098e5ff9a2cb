import type * as Yaml from "yaml";
import { decodeText, encodeText } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import { type Json, JsonNumber } from "../../base/json.ts";
import { loadLibrary } from "../../base/libraries.ts";
import { enforceLimit } from "../../base/limits.ts";

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?(?= |$)/;
const MAX_ALIAS_USES = 10_000;

/** 3.21 knows YAML 1.1's words, but only the numbers that JSON has. It drops whatever follows one. */
function plainValue(text: string): Json {
  if (/^(?:true|yes|on)$/i.test(text)) return true;
  if (/^(?:false|no|off)$/i.test(text)) return false;
  if (/^(?:null|~|)$/i.test(text)) return null;
  const number = NUMBER.exec(text)?.[0];
  return number === undefined ? text : new JsonNumber(number);
}

function asJson(value: unknown, depth: number): Json {
  enforceLimit("nestingDepth", depth);
  if (typeof value === "string") return encodeText(value);
  if (Array.isArray(value)) return value.map((item) => asJson(item, depth + 1));
  if (!(value instanceof Map)) return value as Json;
  return new Map(
    [...value].map(([key, member]) => [encodeText(String(key ?? "")), asJson(member, depth + 1)]),
  );
}

function firstDocument(unicode: string): unknown {
  const yaml = loadLibrary<typeof Yaml>("yaml");
  const [document] = yaml.parseAllDocuments(unicode, {
    schema: "failsafe",
    uniqueKeys: false,
    resolveKnownTags: false,
  });
  if (!document) return null;
  if (document.errors.length > 0) throw document.errors[0];
  yaml.visit(document, {
    Scalar(role, node) {
      if (role !== "key" && node.type === "PLAIN" && !node.tag?.endsWith(":str")) {
        node.value = plainValue(String(node.value));
      }
    },
  });
  return document.toJS({ mapAsMap: true, maxAliasCount: MAX_ALIAS_USES });
}

/** The first document in the text. */
export function parseYaml(text: string): Json {
  const unicode = decodeText(text);
  if (encodeText(unicode) !== text) throw new Failure("invalid YAML: it is not UTF-8");
  try {
    return asJson(firstDocument(unicode), 0);
  } catch (error) {
    throw new Failure(`invalid YAML: ${encodeText(messageOf(error)).split(/:?\n/)[0]}`);
  }
}
