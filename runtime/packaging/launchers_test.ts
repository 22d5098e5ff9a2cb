import assert from "node:assert/strict";
import { PROJECT } from "../../tests/support/packaging.ts";
import { Scratch } from "../../tests/support/scratch.ts";

for (const flags of [[], ["--sandbox", "--allow-run=/usr/bin/env"]]) {
  for (const own of [{}, { GLIBC_TUNABLES: "glibc.malloc.check=0", DENO_DIR: "/mine" }]) {
    Deno.test(`launcher: commands get the user's environment (${[...flags, ...Object.keys(own)]})`, () => {
      using scratch = new Scratch();
      const policy = scratch.write("policy.cf", 'bundle agent main { commands: "/usr/bin/env"; }');
      // Deno adds a stand-in for Node to a PATH that has none.
      const env = { PATH: "/nowhere", PWD: scratch.dir, ...own };
      const args = [...flags, "--workdir", scratch.work, "-Kf", policy];
      const { stdout } = new Deno.Command(`${PROJECT}/dist/bin/cf-agent`, {
        args,
        env,
        clearEnv: true,
        cwd: scratch.dir,
      }).outputSync();
      const seen = [...new TextDecoder().decode(stdout).matchAll(/": ([^=]+)=(.*)/g)];
      // Where sh is bash, it adds two of its own.
      const pairs = seen.map(([, name, value]) => [name, value]).filter(([name]) =>
        !/^(SHLVL|_)$/.test(name)
      );
      assert.deepEqual(Object.fromEntries(pairs), env);
    });
  }
}
