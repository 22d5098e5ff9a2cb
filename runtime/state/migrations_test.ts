import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { gunzipSync } from "node:zlib";
import { Scratch } from "../../tests/support/scratch.ts";
import { listLocks } from "./locks.ts";
import { MIGRATIONS } from "./migrations.ts";
import { State } from "./state.ts";

const RELEASED = ["e3c1f1b5a9330adf221e6eed9eb3880757ae5f4bcfafe3eea2debc1fbeeb1df2"];

/** What the build that released each format left after two runs of `samples/policy.cf`. */
function sampleOf(format) {
  return gunzipSync(
    Deno.readFileSync(`${import.meta.dirname}/migrations/samples/format-${format}.sqlite.gz`),
  );
}

Deno.test("migrations: a released one never changes, and imports nothing", () => {
  assert.deepEqual(MIGRATIONS.map((text) => createHash("sha256").update(text).digest("hex")), RELEASED);
  for (const { name, isFile } of Deno.readDirSync(`${import.meta.dirname}/migrations`)) {
    if (isFile) {
      assert.doesNotMatch(
        Deno.readTextFileSync(`${import.meta.dirname}/migrations/${name}`),
        /\bimport\b|\$\{/,
      );
    }
  }
});

for (let format = 1; format <= MIGRATIONS.length; format++) {
  Deno.test(`migrations: a database of format ${format} opens whole`, () => {
    using scratch = new Scratch();
    const path = scratch.write("work/state/troth.sqlite", "", 0o600);
    Deno.writeFileSync(path, sampleOf(format));
    const state = new State(path, { warn: assert.fail });
    const count = (table) => state.get(`SELECT count(*) AS rows FROM ${table}`).rows;
    assert.deepEqual(["file_hashes", "file_statuses", "file_changes", "runs"].map(count), [2, 2, 5, 2]);
    assert.ok(listLocks(state).some(({ label }) => label === "main.files./var/tmp/sample/watched"));
    assert.equal(state.get("PRAGMA user_version").user_version, MIGRATIONS.length);
    state.close();
    const { reports } = scratch.run(`bundle agent main { reports: from_the_sample:: "still defined"; }`);
    assert.deepEqual(reports, ["still defined"]);
  });
}

Deno.test("migrations: a dry run reads an older format through a copy, and leaves the file as it is", () => {
  using scratch = new Scratch();
  const path = scratch.write("troth.sqlite", "");
  Deno.writeFileSync(path, sampleOf(1));
  const before = scratch.read("troth.sqlite");
  const migrations = [...MIGRATIONS, "ALTER TABLE runs ADD COLUMN later INTEGER DEFAULT 7;"];
  const state = new State(path, { readOnly: true, migrations });
  assert.deepEqual(state.all("SELECT later FROM runs").map(({ later }) => later), [7, 7]);
  state.close();
  assert.ok(scratch.read("troth.sqlite") === before);
});
