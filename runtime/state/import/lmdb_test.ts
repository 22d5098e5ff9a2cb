import assert from "node:assert/strict";
import fc from "fast-check";
import { Scratch } from "../../../tests/support/scratch.ts";
import { shell, toolTest } from "../../../tests/support/tools.ts";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import { lmdbRecords } from "./lmdb.ts";

/** Has LMDB's own tool add the records, and gives the file's bytes. */
function load(scratch, name, records) {
  const lines = records.flat().map((text) => ` ${toBytes(text).toHex()}\n`).join("");
  scratch.write(
    "dump",
    `VERSION=3\nformat=bytevalue\ntype=btree\nmapsize=104857600\nHEADER=END\n${lines}DATA=END\n`,
  );
  shell(scratch.dir, `mkdir -p work/state && mdb_load -n -f dump work/state/${name}`);
  return Deno.readFileSync(scratch.path(`work/state/${name}`));
}

const read = (bytes) => Array.from(lmdbRecords(bytes), ([key, value]) => [key, fromBytes(value)]);
const RECORDS = Array.from(
  { length: 1500 },
  (_, i) => [`${10_000 + i}\0\xff`.padEnd(200, "k"), `${i}`.repeat(i % 100 ? 1 : 3000)],
);

toolTest("mdb_load", "lmdbRecords: reads the newest tree, with its branches and its long values", () => {
  using scratch = new Scratch();
  assert.deepEqual(read(load(scratch, "a", [])), []);
  assert.deepEqual(read(load(scratch, "a", RECORDS)), RECORDS);
  for (const value of ["once", "twice"]) {
    assert.deepEqual(
      read(load(scratch, "a", [[RECORDS[0][0], value]])),
      RECORDS.with(0, [RECORDS[0][0], value]),
    );
  }
});

toolTest("mdb_load", "lmdbRecords: damage is a Failure, whatever it is", () => {
  using scratch = new Scratch();
  const bytes = load(scratch, "a", RECORDS.slice(0, 60));
  assert.throws(() => read(bytes.subarray(0, 9000)), /cut short/);
  assert.throws(() => read(new Uint8Array(8192)), /not an LMDB file/);
  const spot = fc.tuple(fc.nat(bytes.length / 4096 - 1), fc.nat(160), fc.nat(255));
  fc.assert(
    fc.property(fc.array(spot, { minLength: 1 }), (spots) => {
      const damaged = bytes.slice();
      for (const [page, offset, byte] of spots) damaged[page * 4096 + offset] = byte;
      try {
        read(damaged);
      } catch (error) {
        assert.ok(error instanceof Failure, error);
      }
    }),
    { seed: 15, numRuns: 300 },
  );
});

toolTest("mdb_load", "moving in: a damaged file is named once, and the others come over", () => {
  using scratch = new Scratch();
  const until = (time) => `${fromBytes(new Uint8Array(Uint32Array.of(time, 0).buffer))}\0`;
  load(scratch, "cf_state.lmdb", [["lasting\0", until(Date.now() / 1000 + 600)], ["over\0", until(1000)], [
    "odd\0",
    "?",
  ]]);
  scratch.write("work/state/cf_lock.lmdb", "garbage".repeat(2000));
  const policy = 'bundle agent main { reports: lasting.!over.!odd:: "kept"; }';
  const { reports, output } = scratch.run(policy, { ignoreLocks: false });
  assert.deepEqual(reports, ["kept"]);
  assert.deepEqual(output.match(/warning: .*/g), [
    `warning: CFEngine's locks in '${scratch.work}/state/cf_lock.lmdb' cannot all be taken over: it is not an LMDB file of a 64-bit host`,
  ]);
  assert.doesNotMatch(scratch.run(policy).output, /CFEngine's/);
});
