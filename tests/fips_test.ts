/** Debian has no FIPS provider, so OpenSSL in FIPS mode refuses every algorithm here: the worst case. */
import assert from "node:assert/strict";
import { PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

const FIPS = "openssl_conf = a\n[a]\nalg_section = b\n[b]\ndefault_properties = fips=yes\n";

Deno.test("FIPS mode: local work goes on, MD5 included, and what OpenSSL refuses names the mode", () => {
  using scratch = new Scratch();
  const environment = `OPENSSL_CONF=${
    scratch.write("fips.cnf", FIPS)
  } CFENGINE_TEST_OVERRIDE_WORKDIR=${scratch.work}`;
  const run = (command) => shell(scratch.dir, `${environment} '${PROJECT}'/dist/bin/${command}; :`);
  // Large enough for libcrypto to be asked.
  shell(scratch.dir, "truncate -s 17M large");
  const policy = scratch.policy(`body changes md5 { hash => "md5"; report_changes => "content"; }
    bundle agent main { files: "$DIR/large" changes => md5; reports: "$(with)" with => file_hash("$DIR/large", "md5"); }`);
  const output = run(`cf-agent -Kf ${policy}`);
  assert.doesNotMatch(output, /error:/);
  assert.ok(output.includes(`R: ${shell(scratch.dir, "md5sum large").slice(0, 32)}`), output);
  assert.match(run("cf-key"), /error: Unable to generate a key of \d+ bits: .*OpenSSL is in FIPS mode/);
});

Deno.test("fips_mode: draws a warning, unless it is false", () => {
  using scratch = new Scratch();
  const outputFor = (value) =>
    scratch.run(`body common control { bundlesequence => { "main" }; fips_mode => "${value}"; }
      bundle agent main { reports: "ran"; }`).output;
  assert.match(outputFor("true"), /warning: 'fips_mode' has no effect[^]*R: ran/);
  assert.equal(outputFor("false"), "R: ran\n");
});
