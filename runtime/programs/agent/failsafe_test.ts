import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";

const BROKEN = "bundle agent main { nonsense }";
const FAILSAFE = "work/inputs/failsafe.cf";

Deno.test("failsafe: an invalid policy brings out the built-in one, which leaves a host without a hub alone", () => {
  using scratch = new Scratch();
  const { status, changes, output } = scratch.run(BROKEN);
  const source = Deno.readTextFileSync(new URL("../../../policies/masterfiles/failsafe.cf", import.meta.url));
  assert.deepEqual([status, changes], ["invalid", []]);
  assert.deepEqual([scratch.read(FAILSAFE), scratch.mode(FAILSAFE)], [source, 0o600]);
  assert.doesNotMatch(output.split("going to failsafe")[1], /error|warning/);
});

Deno.test("failsafe: a valid policy, a dry run and a mere check write none", () => {
  using scratch = new Scratch();
  scratch.run("bundle agent main {}");
  for (const options of [{ mode: "dry-run" }, { mode: "predict" }, { validateOnly: true }]) {
    scratch.run(BROKEN, options);
  }
  assert.equal(scratch.exists(FAILSAFE), false);
});

Deno.test("failsafe: a site's own is never replaced, even if it is broken", () => {
  using scratch = new Scratch();
  scratch.write(FAILSAFE, BROKEN);
  assert.equal(scratch.run(BROKEN).status, "invalid");
  assert.equal(scratch.read(FAILSAFE), BROKEN);
});
