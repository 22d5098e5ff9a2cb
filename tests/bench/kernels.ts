/** Each kernel of the WASM core beside the plain way in Deno. `core` and `plain` must return the same. */
import { createHash } from "node:crypto";
import { ClassTable } from "../../wasm-core/classes.ts";
import { digestOf } from "../../wasm-core/hash.ts";
import { LaneHasher } from "../../wasm-core/hash_lanes.ts";
import { countLines } from "../../wasm-core/line_counter.ts";
import { Lines } from "../../wasm-core/lines.ts";
import { compileRegex } from "../../wasm-core/regex.ts";
import { classExpressions, hostsFile } from "./sample_data.ts";

const count = (items, test) => items.reduce((sum, item) => sum + Number(Boolean(test(item))), 0);

function search(pattern, text) {
  const [ours, theirs] = [compileRegex(pattern), new RegExp(pattern, "ms")];
  return { core: () => ours.test(text), plain: () => theirs.test(text) };
}

function shortMatches() {
  const pattern = String.raw`(\S+) (node-\d*7)\.(\w+)\..*`, lines = hostsFile(20_000).before.split("\n");
  const [ours, theirs] = [compileRegex(pattern), new RegExp(`^(?:${pattern})$`, "s")];
  return {
    core: () => count(lines, (line) => ours.fullMatch(line)),
    plain: () => count(lines, (line) => theirs.exec(line)),
  };
}

function lineCount() {
  const pattern = String.raw`(\S+) (node-\d*7)\.(\w+)\..*`;
  const bytes = new TextEncoder().encode(hostsFile(100_000).before);
  const theirs = new RegExp(`^(?:${pattern})$`, "gm");
  return {
    core() {
      let rest = bytes;
      const read = (buffer) => {
        const piece = rest.subarray(0, buffer.length);
        buffer.set(piece);
        rest = rest.subarray(piece.length);
        return piece.length;
      };
      return countLines(compileRegex(pattern), read, () => {}).count;
    },
    plain: () => new TextDecoder().decode(bytes).match(theirs).length,
  };
}

function lineEdit() {
  const bytes = new TextEncoder().encode(hostsFile(100_000).before);
  const [retired, lab] = [String.raw`\S+ retired-\d+\..*`, String.raw`\.lab\.example`];
  return {
    core() {
      using lines = Lines.ofFile(bytes);
      lines.select({ from: 0, to: lines.count });
      lines.narrow("matches", [{ text: retired, regex: compileRegex(retired) }]);
      lines.planDeletion(1).commit();
      const replacement = { regex: compileRegex(lab), parts: [".test.example"], firstOnly: false };
      lines.planReplacements(replacement, { from: 0, to: lines.count }).commit();
      return lines.changedContent();
    },
    plain() {
      const [unwanted, renamed] = [new RegExp(`^${retired}$`), new RegExp(lab, "g")];
      const kept = new TextDecoder().decode(bytes).split("\n").filter((line) => !unwanted.test(line));
      return new TextEncoder().encode(kept.map((line) => line.replace(renamed, ".test.example")).join("\n"));
    },
  };
}

/** As in a run: each expression is compiled, and then evaluated in three passes. */
function classEvaluation() {
  const texts = classExpressions(2000, 20_000).map(({ text }) => text);
  const names = Array.from({ length: 667 }, (_, i) => `role${3 * i}`);
  const threePasses = (compiled, evaluate) => [1, 2, 3].map(() => count(compiled, evaluate));
  const OPERATORS = { ".": "&&", "|": "||" };
  return {
    core() {
      const table = new ClassTable();
      for (const name of names) table.set(table.intern(name), true);
      const counts = threePasses(texts.map((text) => table.compile(text)), (code) => table.evaluate(code));
      table.dispose();
      return counts;
    },
    plain() {
      const set = new Set(names);
      const source = (text) => text.replace(/\w+|[.|]/g, (word) => OPERATORS[word] ?? `set.has("${word}")`);
      return threePasses(
        texts.map((text) => new Function("set", `return ${source(text)}`)),
        (test) => test(set),
      );
    },
  };
}

function oneMessage(algorithm) {
  const message = new Uint8Array(32e6).fill(7);
  return {
    core: () => digestOf(algorithm, message),
    plain: () => createHash(algorithm).update(message).digest("hex"),
  };
}

function manyMessages(algorithm) {
  const messages = Array.from({ length: 4000 }, (_, i) => new Uint8Array(8000).fill(i));
  const lanes = new LaneHasher(algorithm);
  return {
    core() {
      const digests = [];
      messages.forEach((rest, i) => {
        while (!lanes.hasRoom) lanes.advance();
        lanes.add({
          read(buffer) {
            const piece = rest.subarray(0, buffer.length);
            buffer.set(piece);
            rest = rest.subarray(piece.length);
            return piece.length;
          },
          finish: (digest) => digests[i] = digest.toHex(),
        });
      });
      while (!lanes.isIdle) lanes.advance();
      return digests;
    },
    plain: () => messages.map((message) => createHash(algorithm).update(message).digest("hex")),
  };
}

/** A title, the plain way's name, and what sets both up. */
export const KERNELS = [
  ["Compile 20,000 class expressions, evaluate each thrice", "`new Function`", classEvaluation],
  ["Look for a word in 4 MB", "`RegExp`", () => search("node-100000", hostsFile(100_000).before)],
  [
    "Look for a pattern in 4 MB",
    "`RegExp`",
    () => search(String.raw`\d+\.(dev|qa)\.`, hostsFile(100_000).before),
  ],
  ["Match 20,000 short texts, with captures", "`RegExp`", shortMatches],
  ["Count the matching lines among 100,000", "`RegExp`", lineCount],
  ["`(a+)+b` on 24 a's", "`RegExp`", () => search("(a+)+b", "a".repeat(24))],
  ["Delete and replace in 100,000 lines", "`split`, `RegExp`", lineEdit],
  ...["md5", "sha1", "sha256", "sha512"].flatMap((algorithm) => [
    [`${algorithm} of 4,000 messages of 8 kB`, "`node:crypto`", () => manyMessages(algorithm)],
    [`${algorithm} of one message of 32 MB`, "`node:crypto`", () => oneMessage(algorithm)],
  ]),
];
