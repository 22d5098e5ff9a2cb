/** Agents, and other programs, at work on one host at the same time. */
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";

const ADD = `bundle edit_line add(line) { insert_lines: "$(line)"; }`;

async function agent(scratch, name, policy) {
  const file = scratch.write(`${name}.cf`, policy.replaceAll("$DIR", scratch.dir));
  const { code, stdout, stderr } = await new Deno.Command(`${PROJECT}/dist/bin/cf-agent`, {
    args: ["-w", scratch.work, "-f", file],
  }).output();
  return { code, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

async function until(condition) {
  for (const deadline = Date.now() + 120_000; !condition();) {
    assert.ok(Date.now() < deadline, `never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

Deno.test("agents at once: on a new work directory, they lose no edit, run a shared promise once and keep the state whole", async () => {
  using scratch = new Scratch();
  const names = ["a", "b", "c", "d"];
  for (let i = 0; i < 20; i++) scratch.write(`watched/${i}`, `${i}`);
  const results = await Promise.all(
    names.map((name) =>
      agent(
        scratch,
        name,
        `body agent control { ifelapsed => "600"; }
      bundle agent main { vars: "n" slist => { "1", "2", "3" };
        classes: "by_${name}" expression => "any", persistence => "600";
        files: "$DIR/shared" create => "true", edit_line => add("${name}$(n)");
          "$DIR/watched" changes => watch, depth_search => all, comment => "${name}";
        commands: "/bin/sh -c 'echo ran >>$DIR/count'"; }
      body changes watch { hash => "sha256"; report_changes => "content"; update_hashes => "true"; }
      body depth_search all { depth => "inf"; } ${ADD}`,
      )
    ),
  );
  for (const { code, output } of results) assert.deepEqual([code, output.match(/.*error.*/g)], [0, null]);
  assert.deepEqual(
    scratch.read("shared").trim().split("\n").sort(),
    names.flatMap((name) => [1, 2, 3].map((n) => name + n)),
  );
  assert.equal(scratch.read("count"), "ran\n");
  assert.equal(scratch.read("work/promise.log").match(/Outcome of version/g).length, names.length);
  assert.deepEqual(scratch.run(`bundle agent main { reports: by_a.by_b.by_c.by_d:: "all"; }`).reports, [
    "all",
  ]);
  using database = new DatabaseSync(scratch.path("work/state/troth.sqlite"));
  assert.equal(database.prepare("PRAGMA integrity_check").get().integrity_check, "ok");
});

Deno.test("agents at once: one that is stuck in a promise, even amid a tripwire's scan, holds up no other", async () => {
  using scratch = new Scratch();
  for (const name of ["a", "b"]) scratch.write(`watched/${name}`, name);
  scratch.write(
    "stall",
    `#!/bin/sh\ncd ${scratch.dir}\nmkdir first 2>/dev/null && exit\n: >stuck\nwhile [ -e stuck ]; do sleep 0.05; done\n`,
    0o755,
  );
  const policy = (rest) =>
    `bundle agent main { files: "$DIR/watched" changes => watch, depth_search => all, file_select => stall; ${rest} }
    body changes watch { hash => "sha256"; report_changes => "all"; } body depth_search all { depth => "inf"; }
    body file_select stall { exec_program => "$DIR/stall"; file_result => "exec_program"; }`;
  const first = agent(scratch, "first", policy(""));
  try {
    await until(() => scratch.exists("stuck"));
    const second = await agent(
      scratch,
      "second",
      policy(`"$DIR/second.cf" changes => watch; reports: "through";`),
    );
    assert.match(second.output, /^R: through$/m);
    assert.doesNotMatch(second.output, /error/);
  } finally {
    Deno.removeSync(scratch.path("stuck"));
    assert.equal((await first).code, 0);
  }
});

function disturbedEdit(scratch, script) {
  scratch.write("file", "old\n");
  scratch.write("disturb", `#!/bin/sh\ncd ${scratch.dir}\n${script}\nexit 0\n`, 0o755);
  return scratch.run(
    `bundle agent main { files: "$DIR/file" edit_line => add("ours"), validate_with => "$DIR/disturb"; } ${ADD}`,
  );
}

Deno.test("an edit is made again when another program has changed the file meanwhile", () => {
  using scratch = new Scratch();
  const { tally, output } = disturbedEdit(scratch, "mkdir once 2>/dev/null && echo theirs >>file");
  assert.deepEqual([scratch.read("file"), tally.repaired, tally.failed], ["old\ntheirs\nours\n", 1, 0]);
  assert.equal(output.match(/Inserted the promised line/g).length, 1);
});

Deno.test("an edit fails, and overwrites nothing, when the file never stands still", () => {
  using scratch = new Scratch();
  const { output } = disturbedEdit(scratch, "echo theirs >>file");
  assert.match(output, /error: .*another program changed it during each of 10 attempts/);
  assert.equal(scratch.read("file"), `old\n${"theirs\n".repeat(10)}`);
});

Deno.test("agents at once: a custom promise is left to its holder until expireafter, and then taken over", async () => {
  using scratch = new Scratch();
  scratch.write(
    "module",
    `cd ${scratch.dir}; read header; read blank; printf 'slow 1.0 v1 json_based\\n\\n'
    while read -r request && read blank; do
      case $request in *validate_promise*) result=valid;; *terminate*) result=success;;
        *) result=kept; echo asked >> asked; mkdir stuck 2>/dev/null && while [ -e stuck ]; do sleep 0.05; done;;
      esac
      printf '{"result":"%s"}\\n\\n' $result
    done`,
  );
  const policy = `promise agent slow { interpreter => "/bin/sh"; path => "$DIR/module"; }
    body action limit { expireafter => "5"; ifelapsed => "0"; } bundle agent main { slow: "x" action => limit; }`;
  const first = agent(scratch, "first", policy);
  try {
    await until(() => scratch.exists("stuck"));
    await agent(scratch, "early", policy);
    assert.equal(scratch.read("asked"), "asked\n");
    {
      using database = new DatabaseSync(scratch.path("work/state/troth.sqlite"));
      database.exec("UPDATE locks SET held_since = held_since - 6 * 60");
    }
    assert.equal((await agent(scratch, "late", policy)).code, 0);
    assert.equal(scratch.read("asked"), "asked\nasked\n");
  } finally {
    if (scratch.exists("stuck")) Deno.removeSync(scratch.path("stuck"));
  }
  assert.notEqual((await first).code, 0);
});
