import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";

const BODIES = `
  body depth_search all { depth => "inf"; }
  body file_select plain { file_types => { "plain" }; file_result => "file_types"; }
  body perms private { mode => "600"; rxdirs => "false"; }
  body changes watch { hash => "sha256"; report_changes => "content"; update_hashes => "true"; }`;

/** What a second run does and says about the files, after tampering. */
function afterTampering(promiser, attributes) {
  using scratch = new Scratch();
  const names = ["tree/a", "tree/b", "tree/c"];
  const policy = `bundle agent main { files: ${promiser}, ${attributes}, file_select => plain; } ${BODIES}`;
  for (const name of names) scratch.write(name, "old");
  scratch.run(policy);
  scratch.write("tree/a", "new", 0o600);
  scratch.write("tree/b", "old", 0o666);
  const { changes } = scratch.run(policy);
  return [
    changes.map(({ kind, target }) => `${kind} ${target.slice(scratch.dir.length)}`).sort(),
    names.map((name) => scratch.mode(name)),
  ];
}

Deno.test("a search's shorter steps do what the full steps do for each of its files", () => {
  for (const attributes of ["perms => private", "changes => watch", "perms => private, changes => watch"]) {
    const searched = afterTampering('"$DIR/tree" depth_search => all', attributes);
    assert.notDeepEqual(searched[0], []);
    assert.deepEqual(searched, afterTampering('"$DIR/tree/.*" pathtype => "regex"', attributes));
  }
});
