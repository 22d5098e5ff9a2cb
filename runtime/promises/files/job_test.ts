import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";
import { FileJob } from "./job.ts";

const POLICY = `
  body perms private { mode => "600"; rxdirs => "false"; }
  body link_from to(path) { source => "$(path)"; }
  bundle edit_line add { insert_lines: "line"; }
  bundle edit_line add_after_command {
    vars: "output" string => execresult("/bin/chmod 666 $(edit.filename)", "noshell"), if => isvariable("edit.filename");
    insert_lines: "line";
  }
  bundle agent main { files:
    "$DIR/new" create => "true", edit_line => add, perms => private;
    "$DIR/old" content => "text", perms => private;
    "$DIR/link" link_from => to("$DIR/new");
    "$DIR/link" edit_template_string => "{{vars.const.at}}", template_method => "inline_mustache";
    "$DIR/other" edit_line => add_after_command, perms => private;
    "$DIR/removed" transformer => "/bin/rm $DIR/removed", content => "again";
  }`;

function endState() {
  using scratch = new Scratch();
  const names = ["old", "other", "removed"];
  for (const name of names) scratch.write(name, "before\n");
  const { changes } = scratch.run(POLICY);
  return [
    changes.map(({ kind }) => kind),
    ["new", ...names].map((name) => [scratch.read(name), scratch.mode(name)]),
  ];
}

Deno.test("FileJob: remembering a path's status gives the repairs that asking each time does", () => {
  const { stat, lstat } = FileJob.prototype, remembering = endState();
  assert.deepEqual(remembering[1], [["@", 0o600], ["text", 0o600], ["before\nline\n", 0o600], [
    "again",
    0o600,
  ]]);
  FileJob.prototype.stat = function (path) {
    return this.files.stat(path);
  };
  FileJob.prototype.lstat = function (path) {
    return this.files.lstat(path);
  };
  try {
    assert.deepEqual(endState(), remembering);
  } finally {
    Object.assign(FileJob.prototype, { stat, lstat });
  }
});
