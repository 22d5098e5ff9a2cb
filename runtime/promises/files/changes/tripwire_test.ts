import assert from "node:assert/strict";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { digestOf } from "../../../../wasm-core/hash.ts";
import { listFileChanges } from "../../../state/file_changes.ts";
import { listStoredHashes } from "../../../state/file_hashes.ts";
import { State } from "../../../state/state.ts";

const CONTENT = 'report_changes => "content"; update_hashes => "true";';
const TREE = ", depth_search => all";

function policy(settings, attributes = "", control = "") {
  return `body agent control { ${control} }
    bundle agent main { files: "$DIR/w" handle => "h", changes => watch ${attributes}; reports: checksum_alerts:: "alert"; }
    body changes watch { ${settings} } body depth_search all { depth => "inf"; } body perms private { mode => "600"; }
    body classes each { promise_repaired => { canonify("changed_$(this.promiser)") }; }`;
}

/** Takes the lines that the change log has gained, sorted, without their time and folder. */
function takeLog(s) {
  const name = "work/state/file_changes.log";
  const lines = s.exists(name) ? s.read(name).split("\n").slice(0, -1) : [];
  s.write(name, "");
  return lines.map((line) => line.replace(/^\d+,/, "").replace(`${s.dir}/`, "")).sort();
}

function stored(s, list) {
  const { name } = [...Deno.readDirSync(s.path("work/state"))].find(({ name }) =>
    /\.(sqlite3?|db)$/.test(name)
  );
  const state = new State(s.path(`work/state/${name}`));
  try {
    return [...list(state)];
  } finally {
    state.close();
  }
}

function tamper(s, name, content) {
  const { atime, mtime } = Deno.statSync(s.path(name));
  Deno.utimeSync(s.write(name, content), atime, mtime);
}

Deno.test("changes: new content with the old size and time is found once, by each digest of best", () => {
  using s = new Scratch();
  const text = policy(`hash => "best"; ${CONTENT}`);
  s.write("w", "one");
  assert.deepEqual(s.converge(text).reports, []);
  tamper(s, "w", "two");
  assert.deepEqual(s.converge(text).reports, ["alert"]);
  assert.deepEqual(takeLog(s), ["h,w,C,Content changed", "h,w,C,Content changed"]);
  assert.deepEqual(
    stored(s, listStoredHashes).map(({ path, algorithm, digest }) => [path, algorithm, digest]),
    ["md5", "sha1"].map((algorithm) => [s.path("w"), algorithm, digestOf(algorithm, "two")]),
  );
});

Deno.test("changes: without update_hashes or hashupdates, a change fails every run until it is undone", () => {
  using s = new Scratch();
  const outcome = (control) => s.run(policy('report_changes => "content";', TREE, control)).outcomes[0][1];
  s.write("w/a", "one");
  assert.deepEqual([outcome(), outcome()], ["repaired", "kept"]);
  for (
    const [spoil, undo] of [
      [() => s.write("w/a", "two"), () => s.write("w/a", "one")],
      [() => s.write("w/b", ""), () => Deno.removeSync(s.path("w/b"))],
    ]
  ) {
    spoil();
    assert.deepEqual([outcome(), outcome()], ["failed", "failed"]);
    undo();
    assert.equal(outcome(), "kept");
  }
  s.write("w/a", "three");
  assert.deepEqual([outcome('hashupdates => "true";'), outcome()], ["repaired", "kept"]);
});

Deno.test("changes: a tree's new, changed, replaced and removed files, with classes for each", () => {
  using s = new Scratch();
  const text = policy(`hash => "sha256"; ${CONTENT}`, `${TREE}, classes => each`)
    .replace(
      "reports:",
      'reports: "a" if => canonify("changed_$DIR/w/a"); "same" if => canonify("changed_$DIR/w/same");',
    );
  for (const name of ["a", "same", "swapped", "emptied/b", "gone/deep/c"]) s.write(`w/${name}`, name);
  s.converge(text);
  assert.equal(takeLog(s).length, 8);
  tamper(s, "w/a", "A");
  for (const name of ["swapped", "emptied/b", "gone"]) {
    Deno.removeSync(s.path(`w/${name}`), { recursive: true });
  }
  Deno.symlinkSync("same", s.path("w/swapped"));
  s.write("w/new\n1,forged", "");
  assert.deepEqual(s.converge(text).reports.sort(), ["a", "alert"]);
  assert.deepEqual(takeLog(s), [
    "h,w/a,C,Content changed",
    "h,w/emptied/b,R,File removed",
    "h,w/gone,R,File removed",
    "h,w/new\\n1,forged,N,New file found",
    "h,w/swapped,C,Content changed",
  ]);
  assert.deepEqual(stored(s, listStoredHashes).map(({ name }) => name), ["a", "new\n1,forged", "same"]);
});

Deno.test("changes: a tree's status is watched, whatever the order in which its names come", () => {
  using s = new Scratch();
  const text = policy('report_changes => "all"; update_hashes => "true";', TREE);
  for (const name of "abcdefgh") s.write(`w/${name}`, name);
  s.converge(text);
  takeLog(s);
  Deno.renameSync(s.path("w/c"), s.path("aside"));
  Deno.renameSync(s.path("aside"), s.path("w/c"));
  Deno.chmodSync(s.path("w/f"), 0o600);
  Deno.renameSync(s.path("w/d"), s.path("w/z"));
  s.converge(text);
  assert.deepEqual(takeLog(s), [
    "h,w/d,R,File removed",
    "h,w/f,S,Permission: 100644 -> 100600",
    "h,w/z,N,New file found",
  ]);
});

Deno.test("changes: a mode that perms repairs is reported all the same", () => {
  using s = new Scratch();
  const text = policy('report_changes => "stats"; update_hashes => "true";', ", perms => private");
  s.write("w", "", 0o600);
  s.converge(text);
  Deno.chmodSync(s.path("w"), 0o666);
  s.converge(text);
  assert.deepEqual(takeLog(s), ["h,w,S,Permission: 100600 -> 100666", "h,w,S,Permission: 100666 -> 100600"]);
});

Deno.test("changes: report_diffs shows and records a diff, but keeps nothing of a sensitive file", () => {
  for (const sensitive of [false, true]) {
    using s = new Scratch();
    const text = policy(`report_diffs => "true"; ${CONTENT}`, `, sensitive => "${sensitive}"`);
    s.write("w", "");
    s.run(text);
    s.write("w", "same\nold\n");
    s.run(text);
    s.write("w", "same\nnew\n");
    assert.equal(s.run(text).output.includes(" same\n-old\n+new"), !sensitive);
    assert.deepEqual(
      stored(s, listFileChanges).map(({ diff }) => diff?.includes("+same") ?? null),
      sensitive ? [null, null] : [true, false],
    );
  }
});

Deno.test("changes: a missing file fails; hashpurge warns once and forgets it, between rows of !", () => {
  using s = new Scratch();
  s.write("w", "");
  s.run(policy(CONTENT));
  Deno.removeSync(s.path("w"));
  assert.match(
    s.run(policy(CONTENT)).output,
    /Promised to monitor '.*' for changes, but file does not exist/,
  );
  const purging = policy(CONTENT, "", 'hashpurge => "true"; exclamation => "true";');
  s.run(purging, { mode: "dry-run" });
  assert.equal(stored(s, listStoredHashes).length, 1);
  assert.match(s.run(purging).output, /!!!\n.*File '.*w' no longer exists\n.*!!!/);
  assert.doesNotMatch(s.run(purging).output, /no longer exists/);
  assert.deepEqual(stored(s, listStoredHashes), []);
});

Deno.test("changes: a tree that is only watched gives the findings of one that has perms too", () => {
  const findings = ["", ", perms => private"].map((perms) => {
    using s = new Scratch();
    const text = policy('hash => "sha256"; report_changes => "all"; update_hashes => "true";', TREE + perms)
      .replace('mode => "600";', 'mode => "o-w"; rxdirs => "false";');
    for (let i = 0; i < 300; i++) s.write(`w/${i % 110}/${i}`, `${i}`.repeat(i * 20));
    s.run(text);
    takeLog(s);
    for (const i of [1, 150, 299]) {
      tamper(s, `w/${i % 110}/${i}`, "x".repeat(s.read(`w/${i % 110}/${i}`).length));
    }
    Deno.chmodSync(s.path("w/5/5"), 0o600);
    Deno.removeSync(s.path("w/6/6"));
    s.write("w/7/new", "");
    s.run(text);
    return takeLog(s).filter((line) => !line.includes("Modified time"));
  });
  assert.deepEqual(findings[0], [
    "h,w/1/1,C,Content changed",
    "h,w/40/150,C,Content changed",
    "h,w/5/5,S,Permission: 100644 -> 100600",
    "h,w/6/6,R,File removed",
    "h,w/7/new,N,New file found",
    "h,w/79/299,C,Content changed",
  ]);
  assert.deepEqual(findings[1], findings[0]);
});

Deno.test("changes: a link that takes a listed file's place is a change, and is not followed", () => {
  using s = new Scratch();
  s.write("w/a", "same");
  s.write("outside", "same");
  s.run(policy(CONTENT, TREE));
  takeLog(s);
  function objectVisited(path) {
    if (path !== s.path("w/a") || Deno.lstatSync(path).isSymlink) return;
    Deno.removeSync(path);
    Deno.symlinkSync(s.path("outside"), path);
  }
  s.run(policy(CONTENT, TREE), { observe: () => [{ objectVisited }] });
  assert.deepEqual(takeLog(s), ["h,w/a,C,Content changed"]);
});
