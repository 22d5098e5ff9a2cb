/** Renders mustache templates, with CFEngine's `{{%x}}`, `{{$x}}`, `{{@}}` and `-top-`. */
import { type DataReading, STANDARD_READING } from "./data_reading.ts";
import { isContainer, type Json, JsonNumber, type JsonObject, primitiveText, selectJson } from "./json.ts";
import { compactJson, prettyJson } from "./json_writer.ts";
import { enforceLimit } from "./limits.ts";
import { mustacheFailure, parseMustache, type Part, type Tag } from "./mustache_parser.ts";
import { rememberedByText } from "./remembered.ts";

/** An object that is dear to make, of which a template mostly wants a few members. */
export class LazyObject {
  constructor(
    readonly member: (name: string) => TemplateData | undefined,
    readonly whole: () => JsonObject,
  ) {}
}

export type TemplateData = Json | LazyObject;

/** The value of the innermost section. */
interface Level {
  readonly value: TemplateData | undefined;
  /** Its key or index, while a container is being iterated over. */
  readonly key?: string;
  readonly outer?: Level;
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", '"': "&quot;", "<": "&lt;", ">": "&gt;" };
/** Mustache leaves the truth of these to each language. */
const DENIAL = /^(?:false|no|off|0|!any)$/i;

function isSection({ sigil }: Tag): boolean {
  return sigil === "#" || sigil === "^";
}

function memberOf(value: TemplateData | undefined, name: string): TemplateData | undefined {
  return value instanceof Map
    ? value.get(name)
    : value instanceof LazyObject
    ? value.member(name)
    : undefined;
}

function inFull(value: TemplateData | undefined): Json | undefined {
  return value instanceof LazyObject ? value.whole() : value;
}

/** A section goes through an object's members only if it asks for `{{@}}` before any inner section. */
function asksForKeys({ children }: Tag): boolean {
  const first = children.find((part) => typeof part !== "string" && (isSection(part) || part.name === "@"));
  return typeof first === "object" && !isSection(first);
}

const PIECES_PER_BLOCK = 4096;

class Rendering {
  /** Joined from time to time: a string that grows by small pieces keeps a node for each. */
  private readonly blocks: string[] = [];
  private pieces: string[] = [];
  private length = 0;

  constructor(
    private readonly template: string,
    private readonly top: TemplateData,
    private readonly isStandard: boolean,
  ) {}

  add(parts: readonly Part[], level: Level): void {
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      if (typeof part === "string") this.write(part);
      else if (isSection(part)) this.addSection(part, level);
      else this.addValue(part, level);
    }
  }

  text(): string {
    return [...this.blocks, ...this.pieces].join("");
  }

  private write(piece: string): void {
    enforceLimit("expandedTextBytes", this.length += piece.length);
    if (this.pieces.push(piece) < PIECES_PER_BLOCK) return;
    this.blocks.push(this.pieces.join(""));
    this.pieces = [];
  }

  private find(path: readonly string[], innermost: Level): TemplateData | undefined {
    if (path.length === 0) return this.isStandard ? innermost.value : undefined;
    const first = path[0];
    let value = first === "-top-" ? this.top : undefined;
    for (let level: Level | undefined = innermost; level && value === undefined; level = level.outer) {
      value = memberOf(level.value, first);
    }
    for (let i = 1; i < path.length; i++) {
      value = this.isStandard && Array.isArray(value)
        ? selectJson(value, [path[i]])
        : memberOf(value, path[i]);
    }
    return value;
  }

  private addValue({ sigil, name, path, offset }: Tag, level: Level): void {
    const value = inFull(name === "." ? level.value : name === "@" ? level.key : this.find(path, level));
    if (value === undefined && name === "@") {
      throw mustacheFailure(this.template, offset, "{{@}} is used where there is no key or index");
    }
    if (value === undefined || value === null) return;
    if (!isContainer(value)) {
      const text = primitiveText(value);
      this.write(sigil === "" ? text.replace(/[&"<>]/g, (byte) => ENTITIES[byte]) : text);
    } else if (sigil === "%" || sigil === "$") {
      this.write(sigil === "%" ? prettyJson(value) : compactJson(value));
    } else {
      const cause = `'${name}' is a container: use {{$${name}}}, {{%${name}}} or a section`;
      throw mustacheFailure(this.template, offset, cause);
    }
  }

  private addSection(tag: Tag, outer: Level): void {
    const found = this.find(tag.path, outer);
    if (found instanceof LazyObject && !asksForKeys(tag)) {
      if (tag.sigil === "#") this.add(tag.children, { value: found, outer });
      return;
    }
    const value = inFull(found);
    if (!this.isStandard && value !== undefined && typeof value !== "boolean" && !isContainer(value)) {
      const cause = "Mustache sections can only take a boolean or a container (array or map) value, " +
        `but section '${tag.name}' isn't getting one of those.`;
      throw mustacheFailure(this.template, tag.offset, cause);
    }
    if (value instanceof JsonNumber ? value.value === 0 : typeof value === "string" && DENIAL.test(value)) {
      const cause = `the section '${tag.name}' gets a zero, or text that says no; give it true or false`;
      throw mustacheFailure(this.template, tag.offset, cause);
    }
    const holds = Array.isArray(value) ? value.length > 0 : Boolean(value);
    if (holds !== (tag.sigil === "#")) return;
    if (holds && (Array.isArray(value) || (value instanceof Map && asksForKeys(tag)))) {
      for (const [key, item] of value.entries()) {
        this.add(tag.children, { value: item, key: String(key), outer });
      }
    } else this.add(tag.children, { value, outer });
  }
}

interface Parsed {
  readonly parts: readonly Part[];
  readonly doubts: readonly string[];
}

/** One template mostly serves many files. */
const parsed = rememberedByText(64, (template): Parsed => {
  const doubts: string[] = [];
  return { parts: parseMustache(template, (doubt) => doubts.push(doubt)), doubts };
});

/** Throws a `Failure` that names the line if the template is malformed or does not suit the data. */
export function renderMustache(
  template: string,
  data: TemplateData,
  reading: DataReading = STANDARD_READING,
): string {
  const { parts, doubts } = parsed(template);
  for (const doubt of doubts) reading.onDoubt(doubt);
  const rendering = new Rendering(template, data, reading.dialect.mustacheDialect === "standard");
  rendering.add(parts, { value: data });
  return rendering.text();
}
