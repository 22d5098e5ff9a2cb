/** A search with a survey against the same search without one, which an observer of each file rules out. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { filesPolicy } from "../../../../tests/support/files_policy.ts";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { shell } from "../../../../tests/support/tools.ts";

const ACTIONS = [
  `perms { mode => "644"; rxdirs => "true"; }`,
  `perms { mode => "o-w"; rxdirs => "false"; }, classes { promise_kept => { "kept" }; }`,
  `perms { owners => { "${Deno.uid()}" }; mode => "g+r"; }`,
  `delete { rmdirs => "true"; }`,
];
const SELECTIONS = [
  `leaf_name => { ".*\\.conf", "b" }; file_result => "leaf_name";`,
  `leaf_name => { ".*\\.conf" }; file_result => "!leaf_name";`,
  `leaf_name => { "a.*" }; mtime => "0,200"; file_result => "leaf_name|mtime";`,
  `search_size => "1,9"; mtime => "0,200"; file_result => "size.mtime";`,
];
const SEARCHES = [
  `depth => "inf";`,
  `depth => "1";`,
  `depth => "inf"; exclude_dirs => { "b" };`,
  `depth => "inf"; traverse_links => "true";`,
];

const files = fc.record({
  folders: fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 3 }),
  name: fc.constantFrom("x.conf", "y.log", "a.conf", "..."),
  mode: fc.constantFrom(0o644, 0o644, 0o644, 0o666, 0o4644),
  size: fc.nat(1),
  isOld: fc.boolean(),
});

function searched(plant, action, selection, search, isSurveyed) {
  using scratch = new Scratch();
  plant(scratch);
  const run = scratch.run(
    filesPolicy(
      `"$DIR/t" ${action}, file_select { ${selection} }, depth_search { ${search} }; reports: kept:: "kept";`,
    ),
    { observe: () => isSurveyed ? [] : [{ objectVisited() {} }] },
  );
  assert.equal(run.status, "completed");
  return [
    shell(scratch.dir, "find t out -printf '%p %m\\n' | sort"),
    run.output.replaceAll(scratch.dir, "").split("\n").sort(),
  ];
}

Deno.test("survey: a search that passes over what is in order does what the whole search does", () => {
  const choices = [ACTIONS, SELECTIONS, SEARCHES].map((list) => fc.constantFrom(...list));
  fc.assert(
    fc.property(fc.array(files, { minLength: 1, maxLength: 8 }), ...choices, (tree, ...promise) => {
      const plant = (scratch) => {
        for (const { folders, name, mode, size, isOld } of tree) {
          const path = scratch.write(["t", ...folders, name].join("/"), "x".repeat(size), mode);
          if (isOld) Deno.utimeSync(path, 100, 100);
        }
        scratch.write("out/z.conf", "", 0o666);
        shell(scratch.dir, "mkdir -p t/c && ln -s ../../out t/c/link");
      };
      assert.deepEqual(searched(plant, ...promise, true), searched(plant, ...promise, false));
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("survey: on a tree large enough for two threads, each wrong file is still found", () => {
  using scratch = new Scratch();
  shell(
    scratch.dir,
    "umask 022; for d in $(seq 40); do mkdir -p t/$d/s; (cd t/$d/s; seq -f %g.conf 250 | xargs touch); done; chmod 666 t/?/s/7.conf t/40/s/1.conf",
  );
  const { changes } = scratch.run(
    filesPolicy(`"$DIR/t" ${ACTIONS[0]}, depth_search { ${SEARCHES[0]} };`),
  );
  assert.equal(changes.length, 10);
});
