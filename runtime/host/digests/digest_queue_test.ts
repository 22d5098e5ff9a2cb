import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { HASH_ALGORITHMS } from "../../../wasm-core/hash.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { BackedFileSystem } from "../files/backed_file_system.ts";
import { openFileSystem } from "../files/open.ts";
import { overlay } from "../files/overlay.ts";
import { portableBackend } from "../files/portable/backend.ts";
import { DigestQueue } from "./digest_queue.ts";
import { fileDigest } from "./file_digest.ts";
import { LOANS, RING_SLOTS, TEXT_BYTES } from "./job_ring.ts";

const NOISE = Uint8Array.from({ length: 1_100_000 }, (_, i) => Math.imul(i, 2654435761) >>> 13);
const SIZES = [0, 1, 55, 64, 16383, 16384, 65536, 65537, 131072, 300_000, NOISE.length];

function makeFiles(scratch, sizes) {
  return sizes.map((size) => {
    Deno.writeFileSync(scratch.path(size), NOISE.subarray(0, size));
    return scratch.path(size);
  });
}

function expected(algorithm, sizes) {
  return sizes.map((size) => createHash(algorithm).update(NOISE.subarray(0, size)).digest("hex"));
}

function digestAll(files, locations, algorithm, workers = 0, how = "add") {
  using queue = new DigestQueue(algorithm, workers);
  const results = [];
  locations.forEach((location, index) => {
    queue[how](files, location, index);
    for (let result; (result = queue.ready());) results.push(result);
  });
  for (let result; (result = queue.next());) results.push(result);
  assert.deepEqual(results.map(({ ticket }) => ticket), [...locations.keys()]);
  return results.map(({ digest }) => digest.code ?? digest);
}

function openBelow(folder) {
  return [...Deno.readDirSync("/proc/self/fd")].filter(({ name }) => {
    try {
      return Deno.readLinkSync(`/proc/self/fd/${name}`).startsWith(folder);
    } catch {
      return false;
    }
  });
}

Deno.test("DigestQueue and fileDigest: every route and back end gives the same digests", () => {
  using scratch = new Scratch();
  const paths = makeFiles(scratch, SIZES);
  for (const files of [openFileSystem(), new BackedFileSystem(portableBackend), overlay(openFileSystem())]) {
    for (const algorithm of HASH_ALGORITHMS) {
      assert.deepEqual(digestAll(files, paths, algorithm), expected(algorithm, SIZES));
      using folder = files.openDirectory(scratch.dir);
      const entries = SIZES.map((size) => folder.entry(`${size}`));
      assert.deepEqual(digestAll(files, entries, algorithm, 0, "addUnopened"), expected(algorithm, SIZES));
      assert.deepEqual(paths.map((path) => fileDigest(files, path, algorithm)), expected(algorithm, SIZES));
    }
  }
});

Deno.test("DigestQueue: workers share more files than the ring holds, and none stays open", () => {
  using scratch = new Scratch();
  const sizes = SIZES.slice(0, 8), paths = makeFiles(scratch, sizes), digests = expected("sha256", sizes);
  const picks = Array.from({ length: 2 * RING_SLOTS + 5 }, (_, i) => i % sizes.length);
  const results = digestAll(openFileSystem(), picks.map((pick) => paths[pick]), "sha256", 1);
  assert.deepEqual(results, picks.map((pick) => digests[pick]));
  assert.deepEqual(openBelow(scratch.dir), []);
});

Deno.test("DigestQueue: only what is not as expected comes out, in order, however large its neighbours", () => {
  using scratch = new Scratch();
  const files = openFileSystem(), paths = makeFiles(scratch, SIZES), digests = expected("md5", SIZES);
  const picks = Array.from({ length: RING_SLOTS + 500 }, (_, i) => i % 1000 === 0 ? SIZES.length - 1 : i % 6);
  const isSurprise = (index) => index % 97 === 3 || index === 2000;
  for (const workers of [0, 1]) {
    using queue = new DigestQueue("md5", workers);
    const found = [];
    picks.forEach((pick, index) => {
      queue.add(files, paths[pick], index, isSurprise(index) ? "stale" : digests[pick]);
      for (let result; (result = queue.ready());) found.push(result);
    });
    for (let result; (result = queue.next());) found.push(result);
    const wanted = [...picks.keys()].filter(isSurprise).map((ticket) => ({
      ticket,
      digest: digests[picks[ticket]],
    }));
    assert.deepEqual(found, wanted);
  }
});

Deno.test("DigestQueue: names are opened in their own directory, after it was closed and another took its path", () => {
  using scratch = new Scratch();
  const files = openFileSystem(), wanted = [], found = [];
  const names = ["a", "\xe9", "n".repeat(TEXT_BYTES - 1), "n".repeat(TEXT_BYTES)];
  {
    using queue = new DigestQueue("md5", 1);
    queue.expectMany();
    for (let i = 0; i < 2 * LOANS + 5; i++) {
      Deno.mkdirSync(scratch.path("now"));
      using folder = files.openDirectory(scratch.path("now"));
      for (const name of names.slice(0, 1 + i % names.length)) {
        files.appendFile(folder.entry(name), NOISE.subarray(0, wanted.length));
        queue.addUnopened(files, folder.entry(name), wanted.length);
        wanted.push(wanted.length);
      }
      Deno.renameSync(scratch.path("now"), scratch.path(i));
      if (i % 50 === 0) assert.ok(openBelow(scratch.dir).length <= LOANS + 20);
    }
    for (let result; (result = queue.next());) found.push(result.digest);
  }
  assert.deepEqual(found, expected("md5", wanted));
  assert.deepEqual(openBelow(scratch.dir), []);
});

Deno.test("DigestQueue: sees a rehearsed change beside untouched files", () => {
  using scratch = new Scratch();
  const files = overlay(openFileSystem()), paths = makeFiles(scratch, [1, 55, 64]);
  files.writeFile(paths[1], NOISE.subarray(0, 99));
  assert.deepEqual(digestAll(files, paths, "md5"), expected("md5", [1, 99, 64]));
});

Deno.test("DigestQueue: what took a file's place, or cannot be read, is an error in its turn", () => {
  using scratch = new Scratch();
  const files = openFileSystem(), [plain] = makeFiles(scratch, [55]);
  files.symlink(plain, scratch.path("link"));
  files.makeSpecialFile(scratch.path("fifo"), "fifo", 0o600);
  using folder = files.openDirectory(scratch.dir);
  const locations = [
    ...["link", "fifo", "gone"].map((name) => folder.entry(name)),
    "/proc/self/mem",
    "/dev/zero",
    plain,
  ];
  assert.deepEqual(digestAll(files, locations, "md5"), [
    "ELOOP",
    "EINVAL",
    "ENOENT",
    "EIO",
    "EINVAL",
    ...expected("md5", [55]),
  ]);
  assert.deepEqual(digestAll(files, locations.slice(0, 3), "md5", 0, "addUnopened"), [
    "ELOOP",
    "EINVAL",
    "ENOENT",
  ]);
});

Deno.test("DigestQueue: reads a file that is longer than its stated size", () => {
  const digest = createHash("md5").update(Deno.readFileSync("/proc/version")).digest("hex");
  assert.deepEqual(digestAll(openFileSystem(), ["/proc/version"], "md5"), [digest]);
});
