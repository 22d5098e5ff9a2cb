/**
 * What tells one expansion of a promise from another. A bundle may be handed the same large container in thousands of
 * calls, so a long value stands in it as its digest, which is worked out once.
 */
import { digestOf } from "../../wasm-core/hash.ts";
import { isContainer } from "../base/json.ts";
import { onDemand } from "../base/on_demand.ts";
import { Data, type Value, valueText } from "../language/values.ts";

export const LONGEST_SPELLED_OUT = 4096;

const containerDigests = new WeakMap<object, string>();
const otherDigests = new WeakMap<object, string>();
/** A string can be no weak key. */
let lastString = { text: "", digest: "" };

function digestOfText(text: string): string {
  return `\x01${onDemand(digestOf)("sha256", text)}`;
}

export class Identity {
  key = "";
  /** The long values, by the digests that stand for them in `key`. */
  private abridged: Map<string, Value> | undefined;

  get isAbridged(): boolean {
    return this.abridged !== undefined;
  }

  add(attribute: string, value: Value): void {
    const text = typeof value === "string" ? this.shortString(value) : this.shortCollection(value);
    this.key += `\0${attribute}\0${text}`;
  }

  /** `key` with each value in full. */
  spelledOut(): string {
    let text = this.key;
    this.abridged?.forEach((value, digest) => text = text.replaceAll(digest, () => valueText(value)));
    return text;
  }

  private shortString(text: string): string {
    if (text.length <= LONGEST_SPELLED_OUT) return text;
    if (text !== lastString.text) lastString = { text, digest: digestOfText(text) };
    return this.abridge(text, lastString.digest);
  }

  private shortCollection(value: Exclude<Value, string>): string {
    // A container gets a new wrapper each time that it is looked up, and may share its array with a list.
    const [digests, holder] = value instanceof Data && isContainer(value.json)
      ? [containerDigests, value.json]
      : [otherDigests, value];
    let digest = digests.get(holder);
    if (digest === undefined) {
      const text = valueText(value);
      if (text.length <= LONGEST_SPELLED_OUT) return text;
      digests.set(holder, digest = digestOfText(text));
    }
    return this.abridge(value, digest);
  }

  private abridge(value: Value, digest: string): string {
    (this.abridged ??= new Map()).set(digest, value);
    return digest;
  }
}
