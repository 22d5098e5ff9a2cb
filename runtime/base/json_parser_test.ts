import assert from "node:assert/strict";
import fc from "fast-check";
import { Failure } from "./errors.ts";
import { sameJson, toJson } from "./json.ts";
import { parseJson, parseJsonSequence } from "./json_parser.ts";
import { compactJson, prettyJson } from "./json_writer.ts";

const SEEDED = { seed: 20_240_101, numRuns: 1000 };

const bytes = fc.string({ unit: fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code)) });
const { value: documents } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: "small" },
    fc.oneof(bytes, fc.integer(), fc.boolean(), fc.constant(null)),
    fc.array(tie("value"), { maxLength: 4 }),
    fc.dictionary(bytes, tie("value"), { maxKeys: 4 }),
  ),
}));
const fragments = fc.constantFrom(...'{}[],:"\\ \n-.e0a\0\xff', "true", "null", "12", '"k":', "\\u");

function parsesOrExplains(text) {
  try {
    const written = compactJson(parseJson(text));
    assert.equal(compactJson(parseJson(written, { strict: true })), written);
  } catch (error) {
    assert.ok(error instanceof Failure, error);
    assert.match(error.message, /^invalid JSON at line \d+, column \d+: /);
  }
}

Deno.test("parseJson: reads back whatever is written", () => {
  fc.assert(
    fc.property(
      documents.map(toJson),
      (json) => [compactJson, prettyJson].every((write) => sameJson(parseJson(write(json)), json)),
    ),
    SEEDED,
  );
});

Deno.test("parseJson: noise and damaged documents parse, or fail with a place", () => {
  fc.assert(
    fc.property(fc.array(fragments, { maxLength: 30 }), (parts) => parsesOrExplains(parts.join(""))),
    SEEDED,
  );
  fc.assert(
    fc.property(documents, fc.nat(), fragments, (document, place, fragment) => {
      const text = compactJson(toJson(document));
      const at = place % text.length;
      parsesOrExplains(text.slice(0, at) + fragment + text.slice(at + 1));
    }),
    SEEDED,
  );
});

Deno.test("parseJson: reads CFEngine's dialect", () => {
  assert.equal(
    compactJson(parseJson('{a: [1 1.5,] "b" "\\d\\/\n",} ignored')),
    '{"a":[1,1.5],"b":"\\\\d/\\n"}',
  );
  assert.deepEqual(parseJsonSequence('[] "a"\n'), [[], "a"]);
});

Deno.test("parseJson: deep nesting names the limit", () => {
  assert.throws(() => parseJson("[".repeat(100_000)), /limit on nesting depth/);
});

Deno.test("parseJson: takes a missing comma before a string, as 3.21 does", () => {
  assert.equal(compactJson(parseJson('{"a": ["b" "c"] "d": 1}')), '{"a":["b","c"],"d":1}');
});
