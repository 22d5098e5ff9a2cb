import assert from "node:assert/strict";
import { editedOnce, repaired } from "../../../tests/support/editing.ts";

Deno.test("delete_lines: deletes whole matching lines, blocks, or all others", () => {
  assert.equal(repaired("ab\nabc\nad\n", `delete_lines: "a.";`), "abc\n");
  assert.equal(repaired("a\nb\na\nc\n", `delete_lines: "a\n[c-z]";`), "a\nb\n");
  assert.equal(repaired("a\nb\nc\n", `delete_lines: "b" not_matching => "true";`), "b\n");
});

Deno.test("delete_lines: deletes the line that spells the pattern, even one that is no regex", () => {
  assert.equal(editedOnce("a+b\n*.* @log\nx\n", `delete_lines: "a+b"; "*.* @log";`).content, "x\n");
});

Deno.test("delete_lines: a bad regex with not_matching deletes nothing", () => {
  const { content, output } = editedOnce("a\n", `delete_lines: "(" not_matching => "true";`);
  assert.equal(content, "a\n");
  assert.match(output, /Regular expression error/);
});

Deno.test("delete_lines: heeds each test of delete_select", () => {
  const left = (test, text) =>
    repaired("ab\nba\nc\n", `delete_lines: ".*" delete_select => some;`, {
      bodies: `body delete_select some { delete_if_${test}_from_list => { "zz", "${text}" }; }`,
    });
  assert.equal(left("startwith", "a"), "ba\nc\n");
  assert.equal(left("not_startwith", "a"), "ab\n");
  assert.equal(left("match", ".a"), "ab\nc\n");
  assert.equal(left("not_match", ".a"), "ba\n");
  assert.equal(left("contains", "a"), "c\n");
  assert.equal(left("not_contains", "[bz]"), "ab\nba\n");
});

Deno.test("delete_lines: spares a region's delimiters unless they are included", () => {
  const left = (settings) =>
    editedOnce("a\n<\nb\n>\nc\n", `delete_lines: ".*" select_region => r;`, {
      bodies: `body select_region r { ${settings} }`,
    }).content;
  const both = `select_start => "<"; select_end => ">";`;
  assert.equal(left(both), "a\n<\n>\nc\n");
  assert.equal(left(`${both} include_start_delimiter => "true"; include_end_delimiter => "true";`), "a\nc\n");
  assert.equal(left(`select_start => "<";`), "a\n<\n");
  assert.equal(left(`select_start => "<"; select_end => "z";`), "a\n<\nb\n>\nc\n");
  assert.equal(
    left(`select_start => "<"; select_end => "z"; } body agent control { select_end_match_eof => "true";`),
    "a\n<\n",
  );
  assert.equal(left(`select_end => ">";`), "a\n<\nb\n>\nc\n");
});
