/** Digests, and the functions that spread hosts and items by hashing. */
import { DIGEST_BYTES, digestOf, Hasher } from "../../wasm-core/hash.ts";
import { canonify } from "../base/canonify.ts";
import { oneAtATime } from "../base/one_at_a_time.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { twoDigits } from "../host/calendar.ts";
import { fileDigest } from "../host/digests/file_digest.ts";
import { integer, oneOf, RANGES } from "../language/kinds.ts";
import { FILE, unlessRefused } from "./file_reading.ts";
import { withinRange } from "./numbers.ts";
import { anyText, identifier, items } from "./parameters.ts";
import { seededRandom } from "./seeded_random.ts";

const ALGORITHM = oneOf(["md5", "sha1", "sha256", "sha384", "sha512"], "The algorithm.");
const TEXT = anyText("The text.");
const BOUND = integer("One end of the range.", { range: RANGES.integer });
const SPLAY_STEPS = 8192;

function shuffled(list: readonly string[], seed: string): string[] {
  const random = seededRandom(oneAtATime(seed));
  const result = [...list];
  for (let i = result.length - 1; i > 0; i--) {
    const other = random() % (i + 1);
    [result[i], result[other]] = [result[other], result[i]];
  }
  return result.reverse();
}

/** The time classes of the five minutes that belong to the text. */
export function splaySlot(text: string, period: "daily" | "hourly"): string {
  const slot = Math.floor(oneAtATime(text) % SPLAY_STEPS * (period === "daily" ? 288 : 12) / SPLAY_STEPS);
  const minutes = `Min${twoDigits(slot % 12 * 5)}_${twoDigits((slot + 1) % 12 * 5)}`;
  return period === "daily" ? `${minutes}.Hr${twoDigits(Math.floor(slot / 12))}` : minutes;
}

export const HASH_FUNCTIONS = {
  hash: defineFunction({
    doc: "The digest of a text, in hexadecimal.",
    category: "data",
    params: [TEXT, ALGORITHM],
    returns: "string",
    effects: "none",
    examples: [['hash("abc", "md5")', "900150983cd24fb0d6963f7d28e17f72"]],
    run: ([text, algorithm]) => digestOf(algorithm, text),
  }),
  file_hash: defineFunction({
    doc: "The digest of a file, in hexadecimal; all zeros if it cannot be read.",
    category: "files",
    params: [FILE, ALGORITHM],
    returns: "string",
    effects: "reads-host",
    examples: [['file_hash("/dev/null", "md5")', "d41d8cd98f00b204e9800998ecf8427e"]],
    run: ([path, algorithm], context) =>
      unlessRefused(context, () => fileDigest(context.host.files, path, algorithm), "expected") ??
        "00".repeat(DIGEST_BYTES[algorithm]),
  }),
  hashmatch: defineFunction({
    doc: "True when a file has this digest.",
    category: "data",
    params: [FILE, ALGORITHM, identifier("The digest, in lower-case hexadecimal.")],
    returns: "context",
    effects: "reads-host",
    examples: [['hashmatch("/dev/null", "md5", "d41d8cd98f00b204e9800998ecf8427e")', true]],
    run: ([path, algorithm, digest], context) =>
      unlessRefused(context, () => fileDigest(context.host.files, path, algorithm), "expected") === digest,
  }),
  canonifyuniquely: defineFunction({
    doc: "As `canonify`, followed by the SHA-1 of the text, so that different texts give different names.",
    category: "data",
    params: [TEXT],
    returns: "string",
    effects: "none",
    examples: [['canonifyuniquely("a b")', "a_b_7dbde93504122a707f849f2c12bdd9de71b41929"]],
    run: ([text]) => `${canonify(text)}_${digestOf("sha1", text)}`,
  }),
  hash_to_int: defineFunction({
    doc: "An integer from the lower bound up to, but without, the upper; always the same for one text.",
    category: "data",
    params: [BOUND, BOUND, TEXT],
    returns: "int",
    effects: "none",
    examples: [['hash_to_int(0, 1000000, "a")', "583690"]],
    run([first, second, text]) {
      const digest = new Hasher("sha256").update(text).digest();
      const number = new DataView(digest.buffer, digest.byteOffset).getBigUint64(0, true);
      return withinRange(first, second, (size) => Number(number % BigInt(size)));
    },
  }),
  shuffle: defineFunction({
    doc: "The items of a list in an order that depends only on the seed.",
    category: "data",
    params: [items(), anyText("The seed, such as the host's name.")],
    returns: "slist",
    effects: "none",
    examples: [[`shuffle('[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]', "a")`, [..."8325961407"]]],
    run: ([list, seed]) => shuffled(list, seed),
  }),
  splayclass: defineFunction({
    doc: "True during five minutes of each day or hour, which depend only on the text.",
    category: "utils",
    params: [
      anyText("The text, such as the host's name."),
      oneOf(["daily", "hourly"], "How often the turn comes."),
    ],
    returns: "context",
    effects: "none",
    run: ([text, period], context) => context.classes.holds(splaySlot(text, period)),
  }),
};
