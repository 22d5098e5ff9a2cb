import assert from "node:assert/strict";
import { editedOnce, repaired } from "../../../tests/support/editing.ts";
import { Scratch } from "../../../tests/support/scratch.ts";

const LETTERS = "a\nb\nc\nb\n";
const INI = "[one]\nx\n[two]\ny\n";
const bodies = `
  body location at(pattern, side, which) { select_line_matching => "$(pattern)"; before_after => "$(side)"; first_last => "$(which)"; }
  body location top { before_after => "before"; }
  body select_region section(name, eof) { select_start => "\\[$(name)\\]"; select_end => "\\[.*"; select_end_match_eof => "$(eof)"; }
  body insert_select no_comments { insert_if_not_startwith_from_list => { "#" }; }
  body action warn { action_policy => "warn"; }`;

function inserted(content, promises) {
  return repaired(content, `insert_lines: ${promises}`, { bodies });
}

Deno.test("insert_lines: adds each missing line once, but fills an empty file with all", () => {
  assert.equal(inserted(LETTERS, `"x\nb\nx\ny";`), `${LETTERS}x\ny\n`);
  assert.equal(inserted("", `"x\n\nx\n";`), "x\n\nx\n\n");
});

Deno.test("insert_lines: puts lines at the location, in their order", () => {
  assert.equal(inserted(LETTERS, `"x\ny" location => top;`), `x\ny\n${LETTERS}`);
  assert.equal(inserted(LETTERS, `"x\ny" location => at("b", "before", "first");`), "a\nx\ny\nb\nc\nb\n");
  assert.equal(inserted(LETTERS, `"x" location => at("[ac]", "after", "last");`), "a\nb\nc\nx\nb\n");
  const { content, output } = editedOnce(LETTERS, `insert_lines: "x" location => at("z", "after", "last");`, {
    bodies,
  });
  assert.equal(content, LETTERS);
  assert.match(output, /could not select a locator matching regex 'z'/);
});

Deno.test("insert_lines: looks and inserts within the region", () => {
  assert.equal(inserted(INI, `"y" select_region => section("one", "false");`), "[one]\nx\ny\n[two]\ny\n");
  assert.equal(
    inserted(INI, `"n" select_region => section("two", "true"), location => top;`),
    "[one]\nx\n[two]\nn\ny\n",
  );
  const unended = editedOnce(INI, `insert_lines: "n" select_region => section("two", "false");`, { bodies });
  assert.equal(unended.content, INI);
  assert.equal(unended.failures, 1);
});

Deno.test("insert_lines: tries again once a later promise has inserted the region", () => {
  const promises = `insert_lines: "k" select_region => section("new", "false"); "[new]\n[end]";`;
  assert.equal(editedOnce(INI, promises, { bodies }).content, `${INI}[new]\nk\n[end]\n`);
});

Deno.test("insert_lines: keeps a block whole, and converges beside a locator", () => {
  const block = `insert_type => "preserve_block"`;
  assert.equal(inserted(LETTERS, `"a\nc" ${block};`), `${LETTERS}a\nc\n`);
  assert.equal(
    inserted(LETTERS, `"c\nc" ${block}, location => at("a", "after", "last");`),
    "a\nc\nc\nb\nc\nb\n",
  );
  assert.equal(
    inserted("#!/bin/sh\nls\n", `"#!/bin/sh\n# managed" ${block}, location => top;`),
    "#!/bin/sh\n# managed\nls\n",
  );
  assert.equal(editedOnce("a\n", `insert_lines: "a" insert_type => "preserve_all_lines";`).content, "a\na\n");
  const twice = `"a" insert_type => "preserve_all_lines";`.repeat(2);
  assert.equal(editedOnce("", `insert_lines: ${twice}`).content, "a\na\n");
});

Deno.test("insert_lines: whitespace_policy says which lines count as present", () => {
  const isFound = (line, policy) =>
    editedOnce(`${line}\n`, `insert_lines: "a b" whitespace_policy => { "${policy}" };`).outcomes[0] ===
      "kept";
  const found = ["ignore_leading", "ignore_trailing", "ignore_embedded", "exact_match"]
    .map((policy) => [" a b", "a b\t", "a \t b", "ab"].filter((line) => isFound(line, policy)));
  assert.deepEqual(found, [[" a b"], ["a b\t"], ["a \t b"], []]);
  assert.equal(inserted("  a b\n", `" a b" whitespace_policy => { "ignore_embedded" };`), "  a b\n a b\n");
});

Deno.test("insert_lines: takes the selected lines of a file, with variables filled in", () => {
  using scratch = new Scratch();
  const source = scratch.write("source", "\xef\xbb\xbfa\n# note\nport $(edits.port)\n");
  const promises = `vars: "port" string => "22";
    insert_lines: "${source}" insert_type => "file", expand_scalars => "true", insert_select => no_comments;`;
  assert.equal(repaired("a\n", promises, { bodies }), "a\nport 22\n");
  assert.equal(
    inserted("x\r\n", `"${scratch.write("dos", "x\r\nx\r\n")}" insert_type => "file_preserve_block";`),
    "x\r\nx\r\nx\r\n",
  );
  assert.match(
    editedOnce("", `insert_lines: "/no/such" insert_type => "file";`).output,
    /Could not read file '\/no\/such'/,
  );
});

Deno.test("insert_lines: with action_policy warn, only warns", () => {
  const { content, output } = editedOnce("a\n", `insert_lines: "x" action => warn;`, { bodies });
  assert.equal(content, "a\n");
  assert.match(output, /Should insert line 'x' into '\/file' after locator, but only warning promised/);
});
