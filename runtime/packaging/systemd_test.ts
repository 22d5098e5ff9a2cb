import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { hasTool, shell } from "../../tests/support/tools.ts";
import { serviceUnit } from "./systemd.ts";

/** The protections that systemd finds in a daemon's unit. */
function protections(name) {
  using scratch = new Scratch();
  scratch.write(`bin/${name}`, "", 0o755);
  const unit = scratch.write(`${name}.service`, serviceUnit({ name, flags: {} }, scratch.dir));
  assert.doesNotMatch(shell("/", `systemd-analyze verify --man=no ${unit} 2>&1`), /cf-/);
  const rows = JSON.parse(shell("/", `systemd-analyze security --offline=true --json=short ${unit}`));
  return rows.filter(({ set }) => set).map(({ name }) => name).sort();
}

Deno.test({
  name: "systemd restricts cf-monitord, and nothing that starts agents",
  ignore: !hasTool("systemd-analyze"),
  fn() {
    const defaults = protections("cf-plain");
    for (const name of ["cf-execd", "cf-serverd"]) assert.deepEqual(protections(name), defaults);
    const monitor = protections("cf-monitord");
    for (
      const name of ["NoNewPrivileges=", "SystemCallFilter=~@mount", "CapabilityBoundingSet=~CAP_SYS_BOOT"]
    ) {
      assert.ok(monitor.includes(name) && !defaults.includes(name), name);
    }
    assert.ok(!monitor.includes("CapabilityBoundingSet=~CAP_NET_(BIND_SERVICE|BROADCAST|RAW)"));
  },
});
