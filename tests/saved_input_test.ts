import assert from "node:assert/strict";
import { assertCalls } from "./support/calls.ts";
import { Scratch } from "./support/scratch.ts";

Deno.test("line readers: every line end and encoding gives the same lines", () => {
  using scratch = new Scratch();
  const saved = ["a\r\nb\nc\r\n", "a\rb\rc\r", `\xff\xfe\0\0${[..."a\nb\nc\n"].join("\0\0\0")}\0\0\0`];
  assertCalls(
    scratch,
    saved.map((text, i) => scratch.write(`list${i}`, text)).flatMap((path) => [
      [`readstringlist("${path}", "", "\\n", inf, inf)`, ["a", "b", "c"]],
      [`countlinesmatching("[a-c]", "${path}")`, "3"],
    ]),
  );
  scratch.write("torn", "\xff\xfe\0\xd8a\0");
  const { output } = assertCalls(scratch, [
    [String.raw`readstringlist("$DIR/list0", "", "\r\n", inf, inf)`, ["a", "b\nc"]],
    ['readstringlist("$DIR/torn", "", ",", inf, inf)', undefined],
  ]);
  assert.match(output, /torn' starts as UTF-16 but/);
});

Deno.test("tables: a cut entry and a repeated key get a warning, unless a release is named", () => {
  using scratch = new Scratch();
  scratch.write("table", "7:9007199254740993\n7:9007199254740995\n");
  const calls = [
    ['readintarray("n", "$DIR/table", "", ":", inf, inf)', "2"],
    ['readstringlist("$DIR/table", "", ":", inf, 4)', ["7", "90"]],
  ];
  const { output, variable } = assertCalls(scratch, calls);
  assert.equal(variable("n[7][1]"), "9007199254740995");
  assert.match(output, /warning: In '.*table', several lines start with '7'[^]*may be cut short/);
  assert.equal(assertCalls(scratch, calls, { compatibility: "3.21" }).output, "");
});

Deno.test("validjson: only 3.21 ignores what follows the value", () => {
  using scratch = new Scratch();
  for (const compatibility of [undefined, "3.21", "3.24"]) {
    assertCalls(scratch, [["validjson('{} x')", compatibility === "3.21"]], { compatibility });
  }
});

Deno.test("policy: strings have plain newlines whatever ends its lines", () => {
  using scratch = new Scratch();
  for (const [one, other] of [["\r\n", "\n"], ["\r", "\r"]]) {
    scratch.run(
      `# note${other}bundle agent main { files:${one}"$DIR/out" content => "${one.length}${one}b"; }`,
    );
    assert.equal(scratch.read("out"), `${one.length}\nb`);
  }
});

const EDIT = `bundle agent main { files: "$DIR/conf" edit_line => mend; }
  bundle edit_line mend { delete_lines: "old"; insert_lines: "kept"; "new";
    replace_patterns: "x$" replace_with => y; }
  body replace_with y { replace_value => "y"; }`;

Deno.test("edit_line: each line of a mixed file keeps its own ending", () => {
  using scratch = new Scratch();
  scratch.write("conf", "old\r\nkept\r\n1x\r\n\r\n2x\nlast\n");
  scratch.converge(EDIT);
  assert.equal(scratch.read("conf"), "kept\r\n1y\r\n\r\n2y\nlast\nnew\r\n");
  scratch.write("conf", "old\r\nkept\n");
  scratch.run(EDIT, { compatibility: "3.21" });
  assert.equal(scratch.read("conf"), "old\r\nkept\nnew\n");
});

Deno.test("edit_line: a file whose lines end in CR alone is refused and left", () => {
  using scratch = new Scratch();
  scratch.write("conf", "old\rkept\r");
  assert.match(scratch.run(EDIT).output, /conf' end in CR alone/);
  assert.equal(scratch.read("conf"), "old\rkept\r");
});

Deno.test("edit_xml: positions and unions go by the order of the document", () => {
  using scratch = new Scratch();
  scratch.write("a.xml", "<r><a/><b/><a/><c/></r>");
  scratch.converge(`bundle agent main { files: "$DIR/a.xml" edit_xml => mend; }
    bundle edit_xml mend { set_text: "1" select_xpath => "(/r/c | /r/b | /r/a)[2]";
      "2" select_xpath => "/r/c/preceding-sibling::a[1]"; }`);
  assert.match(scratch.read("a.xml"), /<r><a\/><b>1<\/b><a>2<\/a><c\/><\/r>/);
});

Deno.test("numbers: a real variable and int() lose no digits", () => {
  using scratch = new Scratch();
  const vars = '"small" real => "0.00000025"; "plain" real => "1.1k";';
  const reals = (compatibility) => {
    const calls = [['int("9007199254740995")', "9007199254740995"]];
    return ["small", "plain"].map(assertCalls(scratch, calls, { vars, compatibility }).variable);
  };
  assert.deepEqual(reals(), ["2.5e-7", "1100.000000"]);
  assert.deepEqual(reals("3.21"), ["0.000000", "1100.000000"]);
});
