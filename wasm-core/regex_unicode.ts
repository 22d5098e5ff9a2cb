/** Answers the questions of assembly/regex/unicode.ts. Nothing is worked out before a pattern asks. */
import { fromBytes } from "../runtime/base/bytes.ts";
import { type Dialect, DIALECTS } from "./regex_dialect.ts";
import { isOneScript, propertySource } from "./unicode_properties.ts";

/** No character above this has another case. */
const LAST_CASED = 0x1e943;
const FIRST_CLUSTER_WINDOW = 32;

const propertyNumbers = new Map<string, number>();
const propertyTests: RegExp[] = [];
let caseRings: Map<number, number> | undefined;
let segmenter: Intl.Segmenter | undefined;

function findProperty(name: string, caseless: boolean, dialect: Dialect): number {
  const source = propertySource(name, caseless, dialect);
  if (source === undefined) return -1;
  if (!propertyNumbers.has(source)) {
    propertyNumbers.set(source, propertyTests.push(new RegExp(`[${source}]`, "v")) - 1);
  }
  return propertyNumbers.get(source)!;
}

/** Links the characters that simple case folding makes equal. */
function makeCaseRings(): Map<number, number> {
  const rings = new Map<number, number>();
  const firstByCapital = new Map<string, number>();
  for (let code = 0; code <= LAST_CASED; code++) {
    const character = String.fromCodePoint(code);
    if (!/\p{Changes_When_Casemapped}/u.test(character)) continue;
    const capital = character.toLowerCase().toUpperCase();
    const first = firstByCapital.get(capital);
    if (first === undefined) firstByCapital.set(capital, code);
    else if (/^(.)\1$/iu.test(String.fromCodePoint(first, code))) {
      rings.set(code, rings.get(first) ?? first).set(first, code);
    }
  }
  return rings;
}

function charactersOf(bytes: Uint8Array, isUtf: number): string {
  return isUtf ? new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes) : fromBytes(bytes);
}

function clusterLength(bytes: Uint8Array, isUtf: number): number {
  if (bytes[0] < 0x80 && bytes[1] < 0x80) return bytes[0] === 0x0d && bytes[1] === 0x0a ? 2 : 1;
  segmenter ??= new Intl.Segmenter("en");
  for (let window = FIRST_CLUSTER_WINDOW;; window *= 4) {
    const { segment } = segmenter.segment(charactersOf(bytes.subarray(0, window), isUtf)).containing(0)!;
    const length = isUtf ? new TextEncoder().encode(segment).length : segment.length;
    // The character after the cluster must be whole, too.
    if (length + 4 <= window || window >= bytes.length) return Math.min(length, bytes.length);
  }
}

export function unicodeImports(memory: () => Uint8Array): WebAssembly.ModuleImports {
  const bytesAt = (address: number, length: number) =>
    memory().subarray(address >>> 0, (address >>> 0) + length);
  return {
    findProperty: (name: number, length: number, caseless: number, dialect: number) =>
      findProperty(fromBytes(bytesAt(name, length)), caseless !== 0, DIALECTS[dialect]),
    hasProperty: (property: number, code: number) =>
      code <= 0x10ffff && propertyTests[property].test(String.fromCodePoint(code)),
    nextCase: (code: number) => (caseRings ??= makeCaseRings()).get(code) ?? code,
    clusterLength: (text: number, length: number, isUtf: number) =>
      clusterLength(bytesAt(text, length), isUtf),
    isScriptRun: (text: number, length: number, isUtf: number) =>
      isOneScript(charactersOf(bytesAt(text, length), isUtf)),
  };
}
