/**
 * Fails each system call of each kind of file repair in turn. Afterwards nothing is lost or torn, success is claimed
 * only if it is true, and the next run gets where an undisturbed one does, with nothing left lying about.
 */
import assert from "node:assert/strict";
import { fromBytes, toBytes } from "../runtime/base/bytes.ts";
import { runBundle } from "../runtime/evaluator/bundles.ts";
import { openFileSystem } from "../runtime/host/files/open.ts";
import { ACCESS_ACL } from "../runtime/host/files/posix_acl.ts";
import { Session } from "../runtime/session/session.ts";
import { FaultInjector, FAULTS } from "./support/faults.ts";
import { filesPolicy } from "./support/files_policy.ts";
import { capturingLog, Scratch } from "./support/scratch.ts";

const files = openFileSystem();
const MOVES = 'move_obstructions => "true"';
const TREE = 'depth_search { depth => "inf"; }';
const copy = (settings = "") => `copy_from { source => "$DIR/source"; compare => "digest"; ${settings} }`;
const link = (settings = "") => `link_from { source => "$DIR/source"; ${settings} }`;
const many = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`source/${i % 2}/${i}`, `file ${i}`]));

/**
 * The files before, and the attributes of a promise about `f`. "-> x" is a symbolic link, and "= x" a hard one.
 * `repeats` is for a repair that every run makes, and `every` thins out a long one by a seeded choice.
 */
const REPAIRS = {
  create: [{}, 'create => "true", perms { mode => "640"; }'],
  "create a directory": [{ f: "old" }, `create => "true", ${MOVES}`, { promiser: "f/inner/." }],
  "create a FIFO": [{}, 'create => "true", file_type => "fifo"'],
  touch: [{}, 'touch => "true"', { repeats: true }],
  content: [{ f: "old" }, 'content => "new"'],
  "content over a link": [{ f: "-> other", other: "theirs" }, `content => "new", ${MOVES}`],
  template: [{ f: "old", t: "new" }, 'edit_template => "$DIR/t", template_method => "mustache"'],
  edit: [{ f: "old\n", "f.cf-before-edit": "older" }, "edit_line => add"],
  "edit from a file": [
    { f: "old\n", source: "new\n" },
    'edit_line => insert, edit_defaults { empty_file_before_editing => "true"; edit_backup => "false"; }',
  ],
  "edit with numbered backups": [
    { f: "old\n", "f.cf-before-edit.1": "one", "f.cf-before-edit.2": "two" },
    'edit_line => add, edit_defaults { edit_backup => "rotate"; rotate => "2"; }',
    { backups: /before-edit/ },
  ],
  copy: [{ f: "old", "f.cfsaved": "older", source: "new" }, copy()],
  "copy with a repository": [{ f: "old", source: "new" }, `${copy()}, repository => "$DIR/kept"`],
  "copy with preserve": [{ source: "new" }, copy('preserve => "true";')],
  "copy over a directory": [{ "f/inner": "old", source: "new" }, `${copy()}, ${MOVES}`],
  "copy a tree and purge": [
    {
      "source/a": "new",
      "source/b": "twin",
      "source/c": "= source/b",
      "source/l": "-> a",
      "f/a": "old",
      "f/gone/x": "stray",
    },
    `${copy('purge => "true"; copy_backup => "false";')}, ${TREE}`,
  ],
  "copy a tree with one flush": [
    { ...many(16), "f/0/0": "old" },
    `${copy('copy_backup => "false";')}, ${TREE}`,
    { every: 12 },
  ],
  "symbolic link": [{ f: "old", "f.cfsaved": "older", source: "new" }, `${link()}, ${MOVES}`],
  "link over a link": [{ f: "-> elsewhere", source: "new" }, `${link()}, ${MOVES}`],
  "hard link": [{ f: "old", source: "new" }, `${link('link_type => "hardlink";')}, ${MOVES}`],
  "delete a tree": [
    { "f/a": "a", "f/sub/b": "b" },
    `delete { rmdirs => "true"; }, file_select { leaf_name => { ".*" }; }, ${TREE}`,
  ],
  rename: [{ f: "old", g: "older" }, 'rename { newname => "g"; }'],
  disable: [{ f: "old" }, 'rename { disable => "true"; disable_mode => "400"; }'],
  "disable one of two names": [
    { f: "old", g: "= f" },
    'rename { disable => "true"; disable_mode => "400"; }',
  ],
  "disable into a repository": [{ f: "old" }, 'rename { disable => "true"; }, repository => "$DIR/kept"'],
  rotate: [
    { f: "now", "f.1": "one", "f.2.gz": "two", "f.3.gz": "three" },
    'rename { rotate => "3"; }',
    { repeats: true, backups: /^f\./ },
  ],
  truncate: [{ f: "old" }, 'rename { rotate => "0"; }'],
  "mode, owner and ACL": [
    { f: "old" },
    `perms { mode => "600"; groups => { "${Deno.uid() === 0 ? 4321 : Deno.gid()}" }; }, ` +
    'acl { aces => { "user:4321:r" }; }',
  ],
};

const BUNDLES = `
  bundle edit_line add { insert_lines: "new"; }
  bundle edit_line insert { insert_lines: "$DIR/source" insert_type => "file"; }`;

function plant(root, tree) {
  if (files.lstat(root)) Deno.removeSync(root, { recursive: true });
  Deno.mkdirSync(root);
  for (const [name, content] of Object.entries(tree)) {
    const path = `${root}/${name}`;
    if (name.includes("/")) Deno.mkdirSync(path.slice(0, path.lastIndexOf("/")), { recursive: true });
    if (content.startsWith("-> ")) Deno.symlinkSync(content.slice(3), path);
    else if (content.startsWith("= ")) Deno.linkSync(`${root}/${content.slice(2)}`, path);
    else Deno.writeFileSync(path, toBytes(content));
  }
}

function snapshot(root, below = "", found = {}) {
  for (const name of files.list(`${root}/${below}`).sort()) {
    const path = `${root}/${below}${name}`, { kind, mode, gid } = files.lstat(path);
    const isLink = kind === "symlink";
    found[below + name] = {
      content: isLink
        ? `-> ${files.readLink(path)}`
        : kind === "file"
        ? fromBytes(files.readFile(path))
        : kind,
      access: `${mode.toString(8)} ${gid} ${isLink ? "" : files.getAttribute(path, ACCESS_ACL) ?? ""}`,
    };
    if (kind === "directory") snapshot(root, `${below}${name}/`, found);
  }
  return found;
}

const isWaiting = (name) => name.includes(".troth-new");
const contentsOf = (tree) => new Set(Object.values(tree).map(({ content }) => content));

function assertNothingLost(before, after, now, backups) {
  const left = contentsOf(Object.fromEntries(Object.entries(now).filter(([name]) => !isWaiting(name))));
  for (const content of contentsOf(before).intersection(contentsOf(after))) {
    assert.ok(left.has(content), `'${content}' is lost`);
  }
  for (const [name, { content }] of Object.entries(now)) {
    if (isWaiting(name) || backups?.test(name)) continue;
    assert.ok([before[name]?.content, after[name]?.content].includes(content), `${name} is torn`);
  }
  for (const name of Object.keys(before)) {
    const swapsDirectory = (before[name].content === "directory") !== (after[name]?.content === "directory");
    if (after[name] && !swapsDirectory && !backups?.test(name)) assert.ok(now[name], `${name} is missing`);
  }
}

/** After a kill, the same content may have been backed up twice. */
function without(pattern, tree) {
  return Object.fromEntries(Object.entries(tree).filter(([name]) => isWaiting(name) || !pattern?.test(name)));
}

function tryEachFault(scratch, [tree, attributes, { promiser = "f", repeats, backups, every = 1 } = {}]) {
  const root = scratch.path("root"), log = capturingLog();
  // The condition makes each turn a promise of its own.
  const policy = filesPolicy(`"$DIR/${promiser}" ${attributes}, if => "any|turn$(turn)";`, BUNDLES)
    .replace("agent main", "agent repair(turn)").replaceAll("$DIR", root);
  const file = scratch.policy(`${policy}\nbundle agent main {}`);
  using session = new Session({
    component: "agent",
    log,
    file,
    workDirectory: scratch.work,
    ignoreLocks: true,
  });
  assert.ok(session.load(), log.text);
  const bundle = session.context.policy.findBundle("repair", "default", ["agent"]);
  using injector = new FaultInjector(root);
  let turn = 0, calls, points = 0, seed = 1;
  function run(fault, at) {
    log.text = "";
    injector.arm(fault, at);
    const { outcome } = runBundle(session.context, bundle, [String(turn++)]);
    calls = injector.calls;
    injector.arm();
    assert.doesNotMatch(log.text, /Internal fault/);
    return { succeeded: outcome === "kept" || outcome === "repaired", outcome, tree: snapshot(root) };
  }

  plant(root, tree);
  const before = snapshot(root), { tree: after, outcome } = run(), allCalls = calls;
  assert.equal(outcome, "repaired", log.text);
  if (!repeats) assert.deepEqual(run(), { succeeded: true, outcome: "kept", tree: after });
  // The next run depends only on what is on the disk, so it is tried once for each state.
  const mended = new Set([JSON.stringify(before), JSON.stringify(after)]);
  let isAsBefore = false;
  for (const [at, call] of allCalls.entries()) {
    for (const fault of FAULTS) {
      if ((seed = seed * 48271 % 2147483647) % every !== 0) continue;
      points++;
      if (!isAsBefore) plant(root, tree);
      const { tree: now, succeeded } = run(fault, at), state = JSON.stringify(now), said = log.text;
      isAsBefore = state === JSON.stringify(before);
      try {
        assertNothingLost(before, after, now, backups);
        if (succeeded && fault !== "death") assert.deepEqual(now, after, "it claimed success");
        if (!succeeded && fault !== "death") {
          assert.deepEqual(Object.keys(now).filter(isWaiting), [], "it left litter");
          if (backups && now.f.content === before.f.content) assert.deepEqual(now, before, "backups moved");
        }
        if (mended.has(state)) continue;
        mended.add(state);
        const next = run();
        assert.ok(next.succeeded, `the next run failed: ${log.text}`);
        assert.deepEqual(without(backups, next.tree), without(backups, after));
      } catch (error) {
        throw new Error(`${fault} at call ${at} (${call}): ${error.message}\n${said}\n${state}`);
      }
    }
  }
  return points;
}

Deno.test("every kind of file repair survives the failure of each of its system calls", async (test) => {
  let points = 0;
  for (const [name, repair] of Object.entries(REPAIRS)) {
    await test.step(name, () => {
      using scratch = new Scratch({ inMemory: true });
      points += tryEachFault(scratch, repair);
    });
  }
  console.log(`${points} failure points`);
});

Deno.test("a tree copy flushes all content before any name, and the names before it ends", () => {
  using scratch = new Scratch({ inMemory: true });
  const root = scratch.path("root"),
    policy = filesPolicy(`"$DIR/f" ${copy()}, ${TREE};`).replaceAll("$DIR", root);
  using injector = new FaultInjector(root);
  function flushesAndNames(fault, at) {
    injector.arm();
    plant(root, many(20));
    injector.arm(fault, at);
    assert.doesNotMatch(scratch.run(policy).output, /error:/);
    return injector.calls.filter((call) => /^sync|^linkAs/.test(call)).join(" ");
  }
  assert.equal(flushesAndNames(), `syncVolume ${"linkAs ".repeat(20)}syncVolume`);
  const alone = flushesAndNames("EIO", injector.calls.indexOf("syncVolume"));
  assert.equal(alone, `syncVolume ${"sync linkAs ".repeat(20)}sync sync`);
});
