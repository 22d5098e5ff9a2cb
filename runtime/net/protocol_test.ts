import assert from "node:assert/strict";
import fc from "fast-check";
import { ByteQueue } from "./byte_queue.ts";
import { parseEndpoint } from "./endpoint.ts";
import { ConnectionFailure } from "./errors.ts";
import { encodeFrame, LARGEST_PAYLOAD, takeFrame, takeLine } from "./frames.ts";
import { answerGreeting, checkClientVersion, protocolVersionNamed, userInIdentity } from "./hello.ts";
import { formatListing, formatStatus, parseListing, parseStatus } from "./replies.ts";
import { formatRequest, parseRequest } from "./requests.ts";
import { Throttle } from "./throttle.ts";

const SEEDED = { seed: 5308, numRuns: 1000 };
const byte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
const bytes = (limits) => fc.string({ unit: byte, ...limits });
const path = bytes({ maxLength: 60 }).map((text) => `/${text.replace(/[\n\0]/g, "_")}`);
const PIECES = ["t ", "m ", "\0", "\0\0\0\0", " ", "\n", "0", "7", "4088", "4089", "-1", "/a", "OK:", " 1"];
const WORDS = [
  "SYNCH ",
  "STAT ",
  "GET ",
  "MD5 ",
  "OPENDIR ",
  "VAR ",
  "CONTEXT ",
  "EXEC",
  "QUERY ",
  "CFE_v",
  "IDENTITY ",
];
const garbage = fc.array(fc.oneof(fc.constantFrom(...PIECES), fc.constantFrom(...WORDS), bytes()), {
  maxLength: 16,
})
  .map((parts) => parts.join(""));

function queueOf(text) {
  const queue = new ByteQueue();
  queue.pushText(text);
  return queue;
}

Deno.test("frames: have CFEngine's header and limits", () => {
  assert.equal(encodeFrame("VERSION"), "t 7\0\0\0\0\0VERSION");
  assert.equal(takeFrame(queueOf(encodeFrame("x".repeat(4088), true))).length, 4088);
  for (
    const header of ["t 4089\0\0", "t 0\0\0\0\0\0", "t -1\0\0\0\0", "x 7\0\0\0\0\0", "t 123456", "GET / HT"]
  ) {
    assert.throws(() => takeFrame(queueOf(header)), ConnectionFailure);
  }
});

Deno.test("frames: come back whole however the stream is cut", () => {
  const payloads = fc.array(bytes({ minLength: 1, maxLength: LARGEST_PAYLOAD, size: "medium" }));
  fc.assert(
    fc.property(payloads, fc.integer({ min: 1, max: 300 }), (sent, step) => {
      const stream = sent.map((payload) => encodeFrame(payload)).join("");
      const queue = new ByteQueue();
      const received = [];
      for (let at = 0; at < stream.length; at += step) {
        queue.pushText(stream.slice(at, at + step));
        for (let payload; (payload = takeFrame(queue)) !== undefined;) received.push(payload);
      }
      assert.deepEqual(received, sent);
    }),
    { ...SEEDED, numRuns: 200 },
  );
});

Deno.test("parsers: any bytes give a result or a ConnectionFailure", () => {
  const parsers = [
    (text) => assert.ok((takeFrame(queueOf(text))?.length ?? 0) <= LARGEST_PAYLOAD),
    (text) => assert.ok(!takeLine(queueOf(text))?.includes("\n")),
    (text) => assert.doesNotMatch(parseRequest(text)?.path ?? "/", /^$|[\n\0]/),
    (text) => assert.ok([2, 3].includes(checkClientVersion(text))),
    (text) => assert.doesNotMatch(userInIdentity(`IDENTITY USERNAME=${text}`), /[/\\\0\n]/),
    (text) => assert.ok(parseStatus(`OK:${text}`, "OK:").size >= 0),
    (text) => {
      const names = [];
      parseListing(text, names);
      assert.ok(names.every((name) => !/\/|^\.{0,2}$/.test(name)));
    },
  ];
  fc.assert(
    fc.property(garbage, (text) => {
      for (const parse of parsers) {
        try {
          parse(text);
        } catch (error) {
          if (!(error instanceof ConnectionFailure)) throw error;
        }
      }
    }),
    { ...SEEDED, numRuns: 3000 },
  );
});

Deno.test("requests: are read as they were written", () => {
  const request = fc.oneof(
    fc.record({ kind: fc.constant("stat"), path, clientTime: fc.nat() }),
    fc.record({ kind: fc.constantFrom("list", "get"), path }),
    fc.record({ kind: fc.constant("compare"), path, digest: bytes({ minLength: 16, maxLength: 16 }) }),
  );
  fc.assert(
    fc.property(request, (sent) => assert.deepEqual(parseRequest(formatRequest(sent)), { ...sent })),
    SEEDED,
  );
});

Deno.test("requests: malformed ones are refused", () => {
  for (
    const text of [
      "STAT /a",
      "version",
      "VERSIONS",
      "GET 0 /a",
      "GET 4097 /a",
      "GET 1",
      "MD5 /a\0\0short",
      "VAR",
    ]
  ) {
    assert.equal(parseRequest(text), undefined, text);
  }
});

Deno.test("replies: a status keeps its fields, with the inode cut to 32 bits", () => {
  const status = {
    kind: "symlink",
    mode: 0o777,
    uid: 1,
    gid: 2,
    size: 2 ** 40,
    atime: 3,
    mtime: 4,
    ctime: 5,
  };
  const payloads = formatStatus({ ...status, inode: 2 ** 32 - 1, links: 6, device: 7 }, "x");
  assert.deepEqual(payloads, ["OK: 1 511 511 1 2 1099511627776 3 4 5 0 -1 6 7", "OK:x"]);
  assert.deepEqual(parseStatus(...payloads), {
    ...status,
    sparse: false,
    inode: -1,
    links: 6,
    device: 7,
    linkTarget: "x",
  });
});

Deno.test("replies: a long listing spans frames, and a name with a slash spoils it", () => {
  const sent = Array.from({ length: 200 }, (_, i) => `${i}`.padEnd(255, "x"));
  const names = [];
  const ends = formatListing(sent).map((payload) => encodeFrame(payload) && parseListing(payload, names));
  assert.deepEqual(names, sent);
  assert.equal(ends.indexOf(true), ends.length - 1);
  assert.throws(() => parseListing("../../etc/passwd\0\0", []), /no file name/);
});

Deno.test("hello: takes the lower version, and TLS in place of the classic protocol", () => {
  assert.match(answerGreeting("CFE_v2 cf-serverd 3.7.0", 3, "ada"), /^CFE_v2 .*\nIDENTITY USERNAME=ada\n$/);
  assert.match(answerGreeting("CFE_v4", protocolVersionNamed("classic"), "ada"), /^CFE_v2 /);
  assert.throws(() => answerGreeting("CFE_v1", 3, "ada"), ConnectionFailure);
  assert.equal(userInIdentity("IDENTITY X=1 USERNAME=ada"), "ada");
  assert.throws(() => takeLine(queueOf("x".repeat(1024))), /over 1023 bytes/);
});

Deno.test("parseEndpoint: reads ports, and IPv6 with and without brackets", () => {
  assert.deepEqual(["hub", "hub:1", "::1", "[::1]:2"].map((text) => Object.values(parseEndpoint(text))), [
    ["hub", 5308],
    ["hub", 1],
    ["::1", 5308],
    ["::1", 2],
  ]);
  assert.throws(() => parseEndpoint("hub:65536"), /between 1 and 65535/);
});

Deno.test("Throttle: spreads sending over time, and saves nothing up", () => {
  let now = 0;
  const throttle = new Throttle(1000, () => now);
  assert.deepEqual([500, 500, 1].map((count) => throttle.book(count)), [0, 500, 1000]);
  now = 60_000;
  assert.deepEqual([2000, 1].map((count) => throttle.book(count)), [0, 2000]);
});
