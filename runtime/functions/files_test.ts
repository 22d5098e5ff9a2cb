import assert from "node:assert/strict";
import { assertCalls } from "../../tests/support/calls.ts";
import { Scratch } from "../../tests/support/scratch.ts";

const BOM = "\xef\xbb\xbf";

Deno.test("file tests and filestat: links, times and missing files", () => {
  using scratch = new Scratch();
  Deno.utimeSync(scratch.write("old", "12345", 0o640), 1000, 1000);
  scratch.write("sub/new", "");
  Deno.symlinkSync("old", scratch.path("link"));
  Deno.symlinkSync("../link", scratch.path("sub/up"));
  Deno.symlinkSync("sub", scratch.path("folder"));
  Deno.symlinkSync("loop", scratch.path("loop"));
  const { output } = assertCalls(scratch, [
    ['fileexists("$DIR/loop")', true],
    ['isplain("$DIR/loop")', false],
    ['isplain("$DIR/link")', false],
    ['isdir("$DIR/folder")', false],
    ['isdir("$DIR/folder/")', true],
    ["filesexist('[]')", false],
    ['filesize("$DIR/link")', "3"],
    ['filestat("$DIR/old", "modeoct")', "100640"],
    ['filestat("$DIR/sub/up", "linktarget")', scratch.path("old")],
    ['filestat("$DIR/sub/up", "linktarget_shallow")', "../link"],
    ['filestat("$DIR/missing", "size")', undefined],
    ['isnewerthan("$DIR/sub/new", "$DIR/old")', true],
    ['accessedbefore("$DIR/old", "$DIR/sub/new")', true],
    ['makerule("$DIR/old", "$DIR/sub/new")', "any"],
    ['makerule("$DIR/old", "$DIR/missing")', undefined],
    ['sort(lsdir("$DIR/sub", "", "false"))', [".", "..", "new", "up"]],
    [
      'findfiles_up("$DIR/sub", "{new,old}", 1)',
      JSON.stringify([scratch.path("sub/new"), scratch.path("old")]),
    ],
  ]);
  assert.doesNotMatch(output, /error/);
});

Deno.test("changedbefore: --compat 3.0 turns it round", () => {
  using scratch = new Scratch();
  const call = `changedbefore("/bin/sh", "${scratch.write("new", "")}")`;
  assertCalls(scratch, [[call, false]]);
  assertCalls(scratch, [[call, true]], { compatibility: "3.0" });
});

Deno.test("readfile keeps the bytes that the line readers clean up", () => {
  using scratch = new Scratch();
  scratch.write("saved", `${BOM}a:1\r\nb:2\r\n`);
  scratch.write("line", "1.5\n");
  scratch.write("cmdline", "init\0splash");
  const { variable, output } = assertCalls(scratch, [
    ['readfile("$DIR/saved")', "\ufeffa:1\r\nb:2\r\n"],
    ['readfile("$DIR/cmdline")', "init"],
    ['readfile("$DIR/line")', "1.5"],
    ['readintlist("$DIR/line", "", "\\.", inf, inf)', ["1", "5"]],
    ['regline("a:1", "$DIR/saved")', true],
    ['getfields("b.*", "$DIR/saved", ":", "fields")', "1"],
    ['getfields("b.*", "$DIR/missing", ":", "fields")', undefined],
  ]);
  assert.equal(variable("fields[2]"), "2");
  assert.equal(output.match(/error: .*missing.*No such file/g).length, 1);
});

Deno.test("tables: comments, empty fields, limits and numbers", () => {
  using scratch = new Scratch();
  scratch.write("table", "# heading\nk:a:b\n\nl::c\nk:z\n");
  scratch.write("numbers", "1:2\n3:4k\n");
  const { variable, output } = assertCalls(scratch, [
    ['readstringarray("keyed", "$DIR/table", "#[^\\n]*", ":", inf, inf)', "3"],
    ['readstringarrayidx("numbered", "$DIR/table", "#[^\\n]*", ":", 2, inf)', "2"],
    ['data_readstringarray("$DIR/table", "#[^\\n]*", ":", inf, inf)', '{"k":["z"],"l":["","c"]}'],
    ['data_readstringarrayidx("$DIR/table", "", ":", inf, 13)', '[["# heading"],["k","a"]]'],
    ['readintarray("ints", "$DIR/numbers", "", ":", inf, inf)', "2"],
    ['readrealarray("reals", "$DIR/numbers", "", ":", 1, inf)', "1"],
    ['readintlist("$DIR/numbers", "", "[:\\n]", 3, inf)', ["1", "2", "3"]],
    ['readstringlist("$DIR/table", "^[k:#]", "\\n", 2, inf)', [" heading", "a:b"]],
    ['readreallist("$DIR/table", "", "\\n", inf, inf)', undefined],
  ]);
  const names = [
    "keyed[k][1]",
    "keyed[k][2]",
    "numbered[1][1]",
    "numbered[2][0]",
    "ints[3][1]",
    "reals[1][1]",
  ];
  assert.deepEqual(names.map(variable), ["z", "b", "", undefined, "4000", "2"]);
  assert.match(output, /'# heading' in '.*\/table' is not a real number/);
});

Deno.test("data files: every format, however it was saved", () => {
  using scratch = new Scratch();
  scratch.write("a.json", `\xff\xfe${[...'{"a": "\xe9"}'].join("\0")}\0`);
  scratch.write("a.yml", `${BOM}a: &x [On, ~, 1.5 2, "2", 0x1f]\r\nb: *x\r\n---\r\nc: 1\r\n`);
  scratch.write("a.env", `# no\r\n A = "x\\ny" # z\r\nB=b c \r\nC=a"b\r\nD\r\n`);
  scratch.write("a.csv", `${BOM}a, "b""" ,\r\n"x\r\ny",2\r\nbad,"q"x\r\nlast`);
  scratch.write("prose", 'no table\nbut "prose"\n');
  scratch.write("hosts.csv", "class,name\nany,b\n!any,c\nany,a\nany\n");
  const { output } = assertCalls(scratch, [
    ['readdata("$DIR/a.json", "auto")', '{"a":"é"}'],
    [
      'readdata("$DIR/a.yml", "auto")',
      '{"a":[true,null,"1.5 2","2","0x1f"],"b":[true,null,"1.5 2","2","0x1f"]}',
    ],
    ['readdata("$DIR/a.env", "auto")', '{"A":"x\\ny","B":"b c","C":"a\\"b"}'],
    ['readenvfile("$DIR/a.env", 22)', '{"A":"x\\ny"}'],
    ['readdata("$DIR/a.csv", "auto")', '[["a","b\\"",""],["x\\r\\ny","2"],["last"]]'],
    ['readcsv("$DIR/hosts.csv", 18)', '[["class","name"],["any","b"]]'],
    ['readcsv("$DIR/prose")', '[["no table"]]'],
    ['classfiltercsv("$DIR/hosts.csv", "true", 0, 1)', '[{"name":"a"},{"name":"b"}]'],
    ['classfiltercsv("$DIR/hosts.csv", "false", 0)', '[{"0":"b"},{"0":"a"}]'],
  ]);
  assert.match(output, /a.csv', line 4: the record is skipped/);
  assert.match(output, /record 5 is ignored/);
});

Deno.test("data files: an error names the file and the place", () => {
  using scratch = new Scratch();
  scratch.write("bad", '{\n  "a": [1, 2}');
  scratch.write("endless", "&a [*a]");
  const { output } = assertCalls(scratch, [
    ['readjson("$DIR/bad")', undefined],
    ['readyaml("$DIR/bad")', undefined],
    ['readyaml("$DIR/endless")', undefined],
    ['parsejson("1")', undefined],
  ]);
  assert.match(output, /JSON file '.*\/bad': invalid JSON at line 2, column 13: expected ',' or '\]'/);
  assert.match(output, /YAML file '.*\/bad': invalid YAML: .* at line 2/);
  assert.match(output, /endless': invalid YAML: the alias .a. stands inside its own anchor/);
  assert.match(output, /must be an object or an array/);
});
