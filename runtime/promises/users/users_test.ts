import assert from "node:assert/strict";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { shell } from "../../../tests/support/tools.ts";

const policy = (attributes, name = "ada") =>
  `body password secret(format, data) { format => "$(format)"; data => "$(data)"; }
   bundle agent home(name) { files: "$DIR/$(name)" create => "true"; }
   bundle agent main { users: "${name}" ${attributes}; }`;

const lines = (file) => Deno.readTextFileSync(`/etc/${file}`).split("\n").map((line) => line.split(":"));
const entry = (file) => lines(file).find(([name]) => name === "ada");
const groups = () =>
  lines("group").filter((fields) => fields[3]?.split(",").includes("ada")).map(([name]) => name);

isolatedTest(import.meta, "users: creates, modifies and removes an account", () => {
  using scratch = new Scratch();
  scratch.converge(policy(`policy => "present", uid => "4321", description => "Ada L", group_primary => "bin",
    groups_secondary => { "adm", "3" }, home_dir => "/srv/ada", shell => "/bin/sh", home_bundle => home("ada")`));
  assert.deepEqual(entry("passwd"), ["ada", "x", "4321", "2", "Ada L", "/srv/ada", "/bin/sh"]);
  assert.deepEqual(groups(), ["sys", "adm"]);
  assert.ok(scratch.exists("ada"));

  scratch.converge(
    policy('policy => "present", shell => "/bin/bash", description => "", groups_secondary => { }'),
  );
  assert.deepEqual([entry("passwd").slice(4), groups()], [["", "/srv/ada", "/bin/bash"], []]);
  assert.match(
    scratch.run(policy('policy => "present", groups_secondary => { "nil" }')).output,
    /No such local group/,
  );

  scratch.converge(policy('policy => "absent"'));
  assert.equal(entry("passwd"), undefined);
});

isolatedTest(
  import.meta,
  "users: sets passwords, locks and unlocks, and never leaves a password empty",
  () => {
    using scratch = new Scratch();
    const access = () => [entry("shadow")[1], entry("shadow")[7]];
    const { output } = scratch.converge(
      policy('policy => "present", password => secret("plaintext", "open: sesame")'),
    );
    assert.match(access()[0], /^\$/);
    assert.doesNotMatch(output, /sesame/);

    scratch.converge(policy('policy => "present", password => secret("hash", "abc")'));
    scratch.converge(policy('policy => "locked", password => secret("hash", "other")'));
    assert.deepEqual(access(), ["!abc", "1"]);
    scratch.converge(policy('policy => "present"'));
    assert.deepEqual(access(), ["abc", ""]);
    scratch.converge(policy('policy => "locked"'));
    scratch.converge(policy('policy => "present", password => secret("hash", "def")'));
    assert.deepEqual(access(), ["def", ""]);

    scratch.converge(policy('policy => "present", password => secret("hash", "!")'));
    scratch.converge(policy('policy => "present"'));
    assert.deepEqual(access(), ["x", ""]);
  },
);

Deno.test("users: refuses what could touch another account", () => {
  using scratch = new Scratch();
  const errorOf = (...args) => scratch.run(policy(...args), { mode: "dry-run" }).output;
  assert.match(errorOf('policy => "present", password => secret("hash", "a$(const.n)root:b")'), /line break/);
  assert.match(errorOf('policy => "present", password => secret("plaintext", "$(nothing)")'), /unresolved/);
  assert.match(errorOf('policy => "present"', "root:x"), /cannot be the name of a user/);
  assert.match(errorOf('policy => "present"', "$(nothing)"), /cannot be the name of a user/);
  assert.match(errorOf('policy => "present", password => secret("hash", "")'), /is empty/);
  assert.match(errorOf('shell => "/bin/sh"'), /No policy specified/);
});

isolatedTest(import.meta, "users: a password is checked on a host that has only libcrypt.so.2", () => {
  using scratch = new Scratch();
  shell(
    "/",
    `useradd ada; echo ada:secret | chpasswd; cd /usr/lib/*-linux-gnu; cp -L libcrypt.so.1 libcrypt.so.2; rm libcrypt.so.1*`,
  );
  const { outcomes } = scratch.run(`body password it { format => "plaintext"; data => "secret"; }
    bundle agent main { users: "ada" policy => "present", password => it; }`);
  assert.deepEqual(outcomes, [["ada", "kept"]]);
});
