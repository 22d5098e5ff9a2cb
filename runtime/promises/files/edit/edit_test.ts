import assert from "node:assert/strict";
import { editedOnce, repaired } from "../../../../tests/support/editing.ts";
import { Scratch } from "../../../../tests/support/scratch.ts";

const SWAP = `delete_lines: "old"; insert_lines: "new";`;

function withDefaults(settings, more = "") {
  return {
    attributes: "edit_defaults => defaults,",
    bodies: `body edit_defaults defaults { ${settings} } ${more}`,
  };
}

Deno.test("edits: keep every byte that they were not asked to change", () => {
  const long = "x".repeat(2_000_000);
  const options = withDefaults(`max_file_size => "0";`);
  assert.equal(
    repaired(`\xef\xbb\xbfold\ncaf\xe9\0\r\n${long}\n`, SWAP, options),
    `\xef\xbb\xbfcaf\xe9\0\r\n${long}\nnew\n`,
  );
  assert.equal(repaired("a\r\nold\r\nb", SWAP), "a\r\nb\r\nnew\r\n");
  assert.equal(editedOnce("new", SWAP).content, "new");
});

Deno.test("edits: refuse UTF-16 by name", () => {
  for (const original of ["\xff\xfea\0\n\0", "a\0b\0\n\0"]) {
    const { content, output } = editedOnce(original, SWAP);
    assert.equal(content, original);
    assert.match(output, /'\/file' is UTF-16/);
  }
});

Deno.test("edits: are told at the inform level, and only if the file changes", () => {
  assert.deepEqual(editedOnce("old\n", SWAP).output.trim().split(/\n */), [
    "info: Deleted the promised line 1 'old' from /file",
    "info: delete_lines promise 'old' repaired",
    "info: Inserted the promised line 'new' into '/file' after locator",
    "info: insert_lines promise 'new' repaired",
    "info: Edited file '/file'",
  ]);
  for (const mode of ["repair", "predict"]) {
    const refilled = editedOnce("new\n", SWAP, {
      ...withDefaults(`empty_file_before_editing => "true";`),
      run: { mode },
    });
    assert.equal(refilled.output, "");
    assert.equal(refilled.outcomes.at(-1), "kept");
  }
});

Deno.test("edits: of a sensitive file are not quoted", () => {
  const { content, output } = editedOnce("", `insert_lines: "hunter2";`, {
    attributes: `sensitive => "true",`,
  });
  assert.equal(content, "hunter2\n");
  assert.doesNotMatch(output, /hunter2/);
});

Deno.test("edits: under --strict, none is saved if one fails", () => {
  const { content, output } = editedOnce("old\n", `${SWAP} "$(unknown)";`, { run: { strict: true } });
  assert.equal(content, "old\n");
  assert.match(output, /'unknown'.*is unresolved/);
});

Deno.test("edits: heed the size limits for text and binary files", () => {
  const control = { bodies: `body agent control { editfilesize => "5"; editbinaryfilesize => "8"; }` };
  assert.match(editedOnce("abcdef\n", SWAP, control).output, /over the limit of 5 bytes/);
  assert.equal(repaired("abc\0ef\n", `delete_lines: "a.*";`, control), "");
  assert.match(editedOnce("abc\0efghi\n", SWAP, control).output, /over the limit of 8 bytes/);
  assert.match(editedOnce("x".repeat(100_001), SWAP).output, /over the limit of 100000 bytes/);
});

Deno.test("edits: with recognize_join see continued lines as one, and leave the others as they were", () => {
  const options = withDefaults(`recognize_join => "true";`);
  assert.equal(
    repaired("a \\\nb\no\\\nl\\\nd\n\\\n\nz\\\n", `delete_lines: "old";`, options),
    "a \\\nb\n\\\n\nz\\\n",
  );
});

Deno.test("edits: see the edit variables, inherited classes, and their own matches", () => {
  using scratch = new Scratch();
  scratch.write("file1", "a\n");
  scratch.converge(`
    bundle agent main { classes: "mine"; files: "$DIR/file([0-9]+)" edit_line => e("$(match.1)"), edit_defaults => d; }
    bundle edit_line e(n) {
      insert_lines: mine:: "$(n) $(edit.filename) $(edit.empty_before_use)";
      replace_patterns: "^(a)$" replace_with => twice;
    }
    body replace_with twice { replace_value => "$(match.1)$(match.1)"; }
    body edit_defaults d { inherit => "true"; edit_backup => "false"; }`);
  assert.equal(scratch.read("file1"), `aa\n1 ${scratch.path("file1")} false\n`);
  assert.equal(scratch.exists("file1.cf-before-edit"), false);
});

Deno.test("edits: keep the old file, or several by rotation", () => {
  using scratch = new Scratch();
  scratch.write("file", "");
  const add = (line, settings) =>
    scratch.run(`bundle agent main { files: "$DIR/file" edit_line => e, edit_defaults => d; }
      bundle edit_line e { insert_lines: "${line}"; } body edit_defaults d { ${settings} }`);
  for (const line of "abc") add(line, `edit_backup => "rotate"; rotate => "2";`);
  add("d", `edit_backup => "true";`);
  const backups = ["", ".1", ".2"].map((ending) => scratch.read(`file.cf-before-edit${ending}`));
  assert.deepEqual(backups, ["a\nb\nc\n", "a\nb\n", "a\n"]);
});

Deno.test("edits: a bundle that is named without its arguments runs without them", () => {
  using scratch = new Scratch();
  scratch.write("file", "");
  scratch.converge(`bundle agent main { files: "$DIR/file" edit_line => e; }
    bundle edit_line e(unused) { insert_lines: "a"; }`);
  assert.equal(scratch.read("file"), "a\n");
});

Deno.test("edits: of a named pipe are refused before it is made", () => {
  using scratch = new Scratch();
  const { output } = scratch.run(`
    bundle agent main { files: "$DIR/pipe" create => "true", file_type => "fifo", edit_line => e; }
    bundle edit_line e { insert_lines: "a"; }`);
  assert.match(output, /editing is not allowed on fifos/);
  assert.equal(scratch.exists("pipe"), false);
});
