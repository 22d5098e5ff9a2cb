/** From the events of a YAML document to a container. */
import type * as Yaml from "js-yaml";
import { encodeText } from "../../base/bytes.ts";
import { type DataDialect, type DataReading, lineFinder } from "../../base/data_reading.ts";
import { Failure } from "../../base/errors.ts";
import { isContainer, type Json, JsonNumber, type JsonObject, sameJson } from "../../base/json.ts";
import { enforceLimit } from "../../base/limits.ts";

type NodeEvent = Yaml.ScalarEvent | Yaml.SequenceEvent | Yaml.MappingEvent;

/** A value, and what each use of it adds to the document. */
interface Anchored {
  readonly value: Json;
  /** Of a scalar, for use as a key. */
  readonly spelling: string | undefined;
  readonly items: number;
  readonly bytes: number;
  readonly height: number;
}

/** Those that JSON has. As in YAML 1.1 an exponent needs a point before it, so that `40721e3` is text. */
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+(?:[eE][-+]?\d+)?)?(?= |$)/;
const STANDARD_TAG = /^!!(\w+)$|^!<tag:yaml.org,2002:(\w+)>$/;

/** With the words of YAML 1.1, as in CFEngine. */
function plainValue(text: string, dialect: DataDialect): Json {
  if (/^(?:true|yes|on)$/i.test(text)) return true;
  if (/^(?:false|no|off)$/i.test(text)) return false;
  if (/^(?:null|~|)$/i.test(text)) return null;
  const number = NUMBER.exec(text)?.[0];
  if (number === undefined || (number !== text && !dialect.yamlNumberEndsAtSpace)) return text;
  return new JsonNumber(number, dialect.roundsReals ? "when-shown-or-stored" : "never");
}

export class YamlValues {
  /** The first event starts the document. */
  private next = 1;
  private items = 0;
  private bytes = 0;
  private deepest = 0;
  /** Where the latest node with a place began. */
  private offset = 0;
  /** Of the latest node, if that was a scalar. */
  private spelling: string | undefined;
  private readonly anchors = new Map<string, Anchored | "unfinished">();
  private readonly lineAt: (offset: number) => number;

  constructor(
    private readonly yaml: typeof Yaml,
    private readonly source: string,
    private readonly events: readonly Yaml.Event[],
    private readonly reading: DataReading,
  ) {
    this.lineAt = lineFinder(source);
  }

  value(depth = 0): Json {
    const event = this.events[this.next++] as NodeEvent | Yaml.AliasEvent;
    if (event.anchorStart < 0) return this.node(event as NodeEvent, depth);
    const name = encodeText(this.source.slice(this.offset = event.anchorStart, event.anchorEnd));
    if (event.type === this.yaml.EVENT_ID.ALIAS) return this.alias(name, depth);
    const { items, bytes, deepest } = this;
    this.deepest = depth;
    this.anchors.set(name, "unfinished");
    const value = this.node(event, depth);
    const size = { items: this.items - items, bytes: this.bytes - bytes, height: this.deepest - depth };
    this.anchors.set(name, { value, spelling: this.spelling, ...size });
    this.deepest = Math.max(deepest, this.deepest);
    return value;
  }

  /** The value is shared, but counts in full: whatever writes it out or goes through it meets every use. */
  private alias(name: string, depth: number): Json {
    const anchored = this.anchors.get(name);
    if (anchored === undefined) throw this.failure(`the alias '${name}' has no anchor`);
    if (anchored === "unfinished") throw this.failure(`the alias '${name}' stands inside its own anchor`);
    this.count(anchored.items, anchored.bytes, depth + anchored.height);
    this.spelling = anchored.spelling;
    return anchored.value;
  }

  private node(event: NodeEvent, depth: number): Json {
    const { EVENT_ID, SCALAR_STYLE } = this.yaml;
    const type = this.typeOf(event);
    if (event.type !== EVENT_ID.SCALAR) {
      this.count(1, 0, depth);
      this.offset = event.start;
      const value = event.type === EVENT_ID.MAPPING ? this.mapping(depth + 1) : this.sequence(depth + 1);
      this.spelling = undefined;
      return value;
    }
    const text = this.spelling = encodeText(this.yaml.getScalarValue(this.source, event));
    this.offset = Math.max(this.offset, event.valueStart);
    this.count(1, text.length, depth);
    const isTyped = type === undefined
      ? event.style === SCALAR_STYLE.PLAIN
      : /^(?:int|float|bool|null)$/.test(type);
    return isTyped ? plainValue(text, this.reading.dialect) : text;
  }

  private typeOf({ tagStart, tagEnd }: NodeEvent): string | undefined {
    if (tagStart < 0) return undefined;
    const tag = encodeText(this.source.slice(this.offset = tagStart, tagEnd));
    const type = tag === "!" ? "str" : STANDARD_TAG.exec(tag)?.slice(1).join("");
    if (type === undefined || type === "binary") this.doubt(`the tag '${tag}' is ignored`);
    return type;
  }

  private sequence(depth: number): Json[] {
    const items: Json[] = [];
    while (!this.endsCollection()) items.push(this.value(depth));
    return items;
  }

  private mapping(depth: number): JsonObject {
    const mapping: JsonObject = new Map();
    let inherited: Set<string> | undefined;
    while (!this.endsCollection()) {
      const event = this.events[this.next];
      const key = this.key(depth);
      const earlier = inherited?.delete(key) ? undefined : mapping.get(key);
      const line = earlier === undefined ? 0 : this.lineAt(this.offset);
      const value = this.value(depth);
      const isMerge = key === "<<" && event.type === this.yaml.EVENT_ID.SCALAR &&
        event.style === this.yaml.SCALAR_STYLE.PLAIN;
      if (isMerge) this.merge(value, mapping, inherited ??= new Set());
      else mapping.set(key, value);
      if (earlier !== undefined && !sameJson(earlier, value)) {
        this.doubt(`the key '${key}' is repeated; its last value counts`, line);
      }
    }
    return mapping;
  }

  /** A key is text, as it is spelled. */
  private key(depth: number): string {
    if (isContainer(this.value(depth))) throw this.failure("a key cannot be a list or a mapping");
    this.items--;
    return this.spelling!;
  }

  /** A mapping's own keys win, and then those of the earlier sources. */
  private merge(sources: Json, mapping: JsonObject, inherited: Set<string>): void {
    for (const source of Array.isArray(sources) ? sources : [sources]) {
      if (!(source instanceof Map)) throw this.failure("'<<' takes a mapping or a list of mappings");
      for (const [key, value] of source) {
        if (mapping.has(key)) continue;
        mapping.set(key, value);
        inherited.add(key);
      }
    }
  }

  private endsCollection(): boolean {
    const ends = this.events[this.next].type === this.yaml.EVENT_ID.POP;
    if (ends) this.next++;
    return ends;
  }

  private count(items: number, bytes: number, depth: number): void {
    enforceLimit("dataItems", this.items += items);
    enforceLimit("expandedTextBytes", this.bytes += bytes);
    enforceLimit("nestingDepth", this.deepest = Math.max(this.deepest, depth));
  }

  private doubt(cause: string, line = this.lineAt(this.offset)): void {
    this.reading.onDoubt(`line ${line}: ${cause}`);
  }

  private failure(cause: string): Failure {
    return new Failure(`invalid YAML: ${cause} at line ${this.lineAt(this.offset)}`);
  }
}
