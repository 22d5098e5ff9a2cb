import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { baselineOf, storeHash, storeListing } from "./file_hashes.ts";
import { State } from "./state.ts";

Deno.test("baselineOf: finds each name under its own algorithm, whatever its bytes and the order of storing", () => {
  using scratch = new Scratch();
  const state = new State(scratch.path("state.sqlite"));
  const names = ["\xff", "b", "B", "\xc3\xa9", "a b", "a", "10", "9", "a.", "\x7f", "\x80", "\x01"];
  names.forEach((name, i) => storeHash(state, { directory: "/d", name }, "md5", `${i}`));
  storeHash(state, { directory: "/d", name: "b" }, "sha1", "other");
  storeListing(state, "/d", names);
  const { listing, digests: [md5, sha1] } = baselineOf(state, "/d", ["md5", "sha1"]);
  assert.deepEqual(listing, names);
  assert.deepEqual(names.map((name) => md5.get(name)), names.map((_, i) => `${i}`));
  assert.deepEqual([md5.has("c"), md5.has("\xff\xff"), sha1.get("b"), sha1.has("a")], [
    false,
    false,
    "other",
    false,
  ]);
  assert.deepEqual(baselineOf(state, "/d", []), { listing: names, digests: [] });
  assert.equal(baselineOf(state, "/e", ["md5"]).listing, undefined);
  state.close();
});
