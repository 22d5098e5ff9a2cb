import assert from "node:assert/strict";
import { editedOnce, repaired } from "../../../tests/support/editing.ts";

function replacing(pattern, value, { more = "", bodies = "", attributes = "" } = {}) {
  return [
    `replace_patterns: "${pattern}" ${attributes} replace_with => value;`,
    { bodies: `body replace_with value { replace_value => "${value}"; ${more} } ${bodies}` },
  ];
}

Deno.test("replace_patterns: replaces every match, with back-references", () => {
  assert.equal(
    repaired("k=1 j=2\n", ...replacing("(\\w)=(\\d)(!)?", "$$(match.2)${match.3}:$(match.1)")),
    "$1:k $2:j\n",
  );
  assert.equal(repaired(`${"a,".repeat(500)}\n`, ...replacing(",", ";")), `${"a;".repeat(500)}\n`);
  assert.equal(repaired("a,b\r\n", ...replacing(",", "\n")), "a\r\nb\r\n");
});

Deno.test("replace_patterns: edits a file of megabytes", () => {
  const bodies = `body agent control { editfilesize => "9M"; }`;
  const lines = (word) => `${word} one\n${word} two\nneither\n`.repeat(60_000);
  assert.ok(repaired(lines("10.0"), ...replacing("\\d+\\.\\d", "host", { bodies })) === lines("host"));
});

Deno.test("replace_patterns: occurrences first replaces in one line a run", () => {
  const first = replacing("a", "b", { more: `occurrences => "first";` });
  assert.equal(editedOnce("a\na\n", ...first).content, "b\na\n");
});

Deno.test("replace_patterns: refuses a replacement that would never end", () => {
  for (
    const [pattern, value] of [["a", "aa"], ["^(.*)$", "#$(match.1)"], ["^(.*)$", "$(match.1)$(match.1)"]]
  ) {
    const { content, output } = editedOnce("ab\n", ...replacing(pattern, value));
    assert.equal(content, "ab\n");
    assert.match(output, /is not convergent/);
  }
});

Deno.test("replace_patterns: takes, with a complaint, a result that an anchored pattern still matches", () => {
  const { content, output } = editedOnce("k 1\n", ...replacing("^k.*$", "k 2"));
  assert.equal(content, "k 2\n");
  assert.match(output, /not properly convergent/);
});

Deno.test("replace_patterns: its region has the starting line unless that is ruled out", () => {
  const within = (settings) =>
    editedOnce(
      "x\nx:\nx\n",
      ...replacing("x(?!:)|x(?=:)", "y", {
        attributes: "select_region => r,",
        bodies: `body select_region r { select_start => ".:"; select_end => "z"; ${settings} }`,
      }),
    ).content;
  assert.equal(within(""), "x\ny:\ny\n");
  assert.equal(within(`include_start_delimiter => "false";`), "x\nx:\ny\n");
});

Deno.test("replace_patterns: with binarypaddingchar, keeps the length of a binary file", () => {
  const bodies = `body agent control { binarypaddingchar => "$(const.0)"; }`;
  assert.equal(
    repaired("\x7fELF\0/usr/lib\0x", ...replacing("/usr/lib", "/opt", { bodies })),
    "\x7fELF\0/opt\0\0\0\0\0x",
  );
  assert.equal(repaired("/usr/lib\n", ...replacing("/usr/lib", "/opt", { bodies })), "/opt\n");
  const { content, output } = editedOnce("\x7fELF\0/opt\0", ...replacing("/opt", "/usr/lib", { bodies }));
  assert.equal(content, "\x7fELF\0/opt\0");
  assert.match(output, /longer than what it replaces/);
});
