import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { meaningUnder, RELEASE_NAMES } from "./releases.ts";

Deno.test("releases: a meaning holds from its release on, and 3.21's when none is named", () => {
  const row = { "3.0": ["a", ""], "3.21": ["b", ""], "3.27": ["c", ""] };
  const values = (row) => [undefined, ...RELEASE_NAMES].map((name) => meaningUnder(row, name)[0]);
  assert.deepEqual(values(row), ["b", "a", "b", "b", "c"]);
  assert.deepEqual(values({ ...row, unnamed: ["d", ""] }), ["d", "a", "b", "b", "c"]);
});

Deno.test("releases: the flag comes before the environment, and that before the policy", () => {
  using scratch = new Scratch();
  const file = scratch.policy(`body common control { compatibility => "3.0"; }
    bundle agent main { reports: "$(with)" with => strftime("localtime", "%m", on(2000, 1, 1, 0, 0, 0)); }`);
  const month = (TROTH_COMPATIBILITY, ...flags) => {
    const args = ["-K", "-w", scratch.work, ...flags, file];
    const command = new Deno.Command(`${import.meta.dirname}/../../dist/bin/cf-agent`, {
      args,
      env: { TROTH_COMPATIBILITY },
    });
    const { stdout, stderr } = command.outputSync();
    return new TextDecoder().decode(stdout.length > 0 ? stdout : stderr);
  };
  assert.deepEqual([month(""), month("3.24"), month("3.24", "--compat=3.0")], [
    "R: 01\n",
    "R: 02\n",
    "R: 01\n",
  ]);
  assert.match(month("4"), /TROTH_COMPATIBILITY takes one of 3.0, 3.21, 3.24, 3.27, not '4'/);
});
