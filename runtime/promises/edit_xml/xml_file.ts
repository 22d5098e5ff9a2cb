import { decodeText, encodeText, fromBytes, sameBytes, toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import { isMostlyCrlf, withoutMark } from "../../base/saved_text.ts";
import { EditedFile } from "../files/edit/edited_file.ts";
import { type Document, emptyDocument, parseDocument } from "./dom.ts";
import { type Declaration, documentText, ENTITY_MARK } from "./writer.ts";

const ASCII = 0x7f;
const LATIN_1 = 0xff;
const UNICODE = 0x10ffff;
const OWN_ENTITY = /&(?!(?:amp|lt|gt|quot|apos);)(?=[\p{L}_][\p{L}\d_.:-]*;)/gu;

function declarationOf(text: string): Declaration {
  const settings = /^<\?xml\s[^>]*/.exec(text)?.[0].matchAll(/(\w+)\s*=\s*["']([^"']*)["']/g) ?? [];
  return Object.fromEntries([...settings].map(([, name, value]) => [name, value]));
}

/** The highest character that is written as itself. Without a declared encoding, 3.21 keeps to ASCII. */
function highestCharacter(encoding: string | undefined): number | undefined {
  if (encoding === undefined || /^(us-)?ascii$/i.test(encoding)) return ASCII;
  if (/^(iso[-_]?8859-1|latin-?1)$/i.test(encoding)) return LATIN_1;
  return /^utf-?8$/i.test(encoding) ? UNICODE : undefined;
}

/** The subject of an edit_xml bundle. It is parsed when a promise first asks for the document. */
export class XmlFile extends EditedFile {
  /** Set by each edit. */
  isTouched = false;
  private readonly mark: string;
  private readonly text: string;
  private readonly declaration: Declaration;
  private parsed: Document | undefined;

  constructor(path: string, private readonly original: Uint8Array, isEmptied: boolean) {
    super(path);
    const whole = isEmptied ? "" : fromBytes(original);
    this.text = withoutMark(whole);
    this.mark = whole.slice(0, whole.length - this.text.length);
    this.declaration = declarationOf(this.text);
  }

  get document(): Document {
    return this.parsed ??= this.parse();
  }

  override changedContent(): Uint8Array | undefined {
    if (!this.isTouched) return undefined;
    const written = this.written(this.document);
    if (this.text !== "" && written === this.written(this.parse())) return undefined;
    const usesCrlf = isMostlyCrlf(this.text);
    const content = toBytes(this.mark + (usesCrlf ? written.replaceAll("\n", "\r\n") : written));
    return sameBytes(content, this.original) ? undefined : content;
  }

  private parse(): Document {
    if (this.text === "") return emptyDocument();
    const complaint = `Unable to load XML document '${this.path}'`;
    const { encoding } = this.declaration;
    const highest = highestCharacter(encoding);
    if (highest === undefined) {
      throw new Failure(`${complaint}: the encoding ${encoding} is not supported; use UTF-8`);
    }
    const text = highest === LATIN_1 ? this.text : decodeText(this.text);
    if (highest !== LATIN_1 && encodeText(text) !== this.text) {
      throw new Failure(`${complaint}: it is not UTF-8, and declares no other encoding`);
    }
    return parseDocument(
      text.includes("<!DOCTYPE") ? text.replace(OWN_ENTITY, ENTITY_MARK) : text,
      complaint,
    );
  }

  private written(document: Document): string {
    const highest = highestCharacter(this.declaration.encoding) ?? ASCII;
    try {
      const text = documentText(document, this.declaration, highest);
      return highest === LATIN_1 ? text : encodeText(text);
    } catch (error) {
      if (!(error instanceof Failure || error instanceof RangeError)) throw error;
      const cause = error instanceof Failure ? error.message : "its elements are nested too deeply";
      throw new Failure(`Unable to save XML document '${this.path}': ${cause}`);
    }
  }
}
