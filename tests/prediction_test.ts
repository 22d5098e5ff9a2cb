/** A dry run against the real one, on random start states and chains of promises that build on each other's files. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

const BODIES = `
bundle edit_line add(line) { insert_lines: "$(line)"; }
bundle edit_line drop { delete_lines: "a.*"; }
body delete tidy { rmdirs => "true"; dirlinks => "delete"; }
body rename to(name) { newname => "$(name)"; }
body rename rotate { rotate => "2"; }
body rename disable { disable => "true"; }
body perms mode(mode) { mode => "$(mode)"; rxdirs => "false"; }
body depth_search below { depth => "inf"; }
body file_select all { leaf_name => { ".*" }; file_result => "leaf_name"; }
body copy_from copy(source) { source => "$(source)"; compare => "digest"; }
body copy_from mirror(source) { source => "$(source)"; compare => "digest"; preserve => "true"; purge => "true"; }
body link_from link(source, type) { source => "$(source)"; link_type => "$(type)"; }
body action held(policy) { action_policy => "$(policy)"; }
body classes outcome { promise_repaired => { "changed" }; repair_failed => { "troubled" }; }
bundle edit_line audit { delete_lines: "a.*" action => held("warn"); insert_lines: "seen"; reports: "editing"; }
body link_from children(source) { source => "$(source)"; link_children => "true"; }`;

/** F stands for a file, D for a folder. */
const SHAPES = [
  `"F" create => "true"`,
  `"D/." create => "true"`,
  `"F" content => "whole$(const.n)"`,
  `"F" edit_line => add("one")`,
  `"F" create => "true", edit_line => add("two")`,
  `"F" edit_line => drop`,
  `"F" delete => tidy`,
  `"D" delete => tidy`,
  `"D" delete => tidy, depth_search => below, file_select => all`,
  `"F" rename => to("F")`,
  `"D" rename => to("D")`,
  `"F" rename => rotate`,
  `"F" rename => disable`,
  `"F" perms => mode("640")`,
  `"F" perms => mode("u+x")`,
  `"D" perms => mode("750"), depth_search => below`,
  `"F" copy_from => copy("F")`,
  `"F" copy_from => mirror("F"), move_obstructions => "true"`,
  `"D" copy_from => mirror("D"), depth_search => below`,
  `"F" link_from => link("F", "symlink"), move_obstructions => "true"`,
  `"F" link_from => link("F", "relative")`,
  `"F" link_from => link("F", "hardlink"), move_obstructions => "true"`,
  `"D" link_from => link("D", "symlink")`,
  `"D/." link_from => children("D")`,
  `"F" edit_template => "F", template_method => "mustache"`,
  `"F" edit_template => "F"`,
  `"$DIR/t/[a-c].*" perms => mode("604")`,
  `"F" content => readfile("F"), if => fileexists("F")`,
  `"F" content => readfile("F")`,
  `"F" edit_line => audit`,
  `"F" create => "true", copy_from => copy("F")`,
  `"F" create => "true", edit_line => add("checked"), validate_with => "/bin/true"`,
];
const EXTRAS = ["", "", "", `, action => held("warn")`, `, action => held("nop")`, ", classes => outcome"];
const REPORTS = `reports: changed:: "changed"; troubled:: "troubled" action => held("nop");
  any:: "$(sys.class)" report_to_file => "$DIR/t/b";`;

/** Each makes the name `c`, `e` or `d/b`, after the fixed files are there. */
const startStates = fc.subarray([
  "ln a c || true",
  "ln d/a d/b",
  "ln -s d e",
  "mkdir -p e 2>/dev/null || true",
  "chmod 400 b",
  "ln -s nowhere c 2>/dev/null || true",
  "cp a a.1",
  ": > d/s/x",
]);

const pathsOf = (...names) => fc.array(fc.constantFrom(...names), { minLength: 3, maxLength: 3 });
const promises = fc.tuple(
  fc.constantFrom(...SHAPES),
  pathsOf("a", "b", "c", "d/a", "d/b", "e/a", "l"),
  pathsOf("d", "e", "d/s"),
  fc.constantFrom(...EXTRAS),
)
  .map(([shape, [...files], [...folders], extra]) =>
    shape.replace(/"([FD])\b/g, (_, kind) => `"$DIR/t/${(kind === "F" ? files : folders).pop()}`) + extra
  );

/** The order within a folder is the file system's own, so changes are compared as sets. */
async function events(scratch, ...flags) {
  const { code, output } = await scratch.cli(
    agent,
    "-K",
    "--json",
    "--diff",
    "--detailed-exitcodes",
    ...flags,
  );
  assert.doesNotMatch(output, /Internal fault|failsafe/);
  return output.split("\n").filter((line) => line.startsWith("{")).map((text) => {
    const { duration: _, dry_run: __, errors: ___, changes = [], ...event } = JSON.parse(text);
    return { ...event, code, changes: changes.map((change) => JSON.stringify(change)).sort() };
  });
}

Deno.test("-n --diff: writes nothing, and foretells every event, diff and the exit status of a chain of promises", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(promises, { minLength: 1, maxLength: 14, size: "max" }),
      startStates,
      async (chain, start) => {
        using scratch = new Scratch();
        for (const name of ["a", "b", "d/a", "d/s/x"]) scratch.write(`t/${name}`, `${name}\n`);
        Deno.symlinkSync("a", scratch.path("t/l"));
        shell(scratch.path("t"), [...start, "true"].join("; "));
        const lines = chain.map((promise, i) => `${promise}, handle => "h${i}";`);
        scratch.policy(`bundle agent main { files:\n${lines.join("\n")} ${REPORTS} }${BODIES}`);
        const snapshot = () => shell(scratch.dir, `find . -printf '%p %y %m %s %C@ %l\\n' | sort`);
        const before = snapshot();
        const foretold = await events(scratch, "-n");
        assert.equal(snapshot(), before);
        assert.deepEqual(foretold, await events(scratch));
      },
    ),
    { seed: 1, numRuns: 30 },
  );
});
