import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { garden, HOSTILE } from "../../../tests/support/knowledge.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { shell, toolTest } from "../../../tests/support/tools.ts";
import { decodeText } from "../../base/bytes.ts";
import { program } from "../../cli/cf-know.ts";
import { runProgram } from "../../cli/program.ts";
import { Log } from "../../output/log.ts";
import { TopicMap } from "./topic_map.ts";

async function ask(policy, ...words) {
  using scratch = new Scratch();
  scratch.policy(policy);
  return await scratch.cli(program, ...words);
}

Deno.test("cf-know: writes the knowledge bundles of the sequence as LTM", async () => {
  using scratch = new Scratch();
  scratch.policy(garden('id_prefix => "my";'));
  assert.deepEqual(await scratch.cli(program), { code: 0, output: "" });
  const lines = decodeText(scratch.read("out/topic_map.ltm")).split("\n");
  for (
    const line of [
      '[my_Plants = "Plants"]',
      '[my_Rose: my_Plants = "Garden rose (Rose)"]',
      '[my_Rose: my_Colours = "Rose"]',
      '[my_is_eaten_by = "is eaten by" = "eats" / my_Insects]',
      "my_is_eaten_by( my_Rose : my_Plants, my_Rose_beetle : my_Insects)",
      '{my_Rose_beetle,my_Pictures, "https://example.test/?a=1&b=2"}',
      "{my_Rose_beetle,my_Definitions, [[A green beetle] ] ]]}",
    ]
  ) assert.ok(lines.includes(line), line);
  assert.ok(lines.some((line) => line.endsWith(`= "<script>'a'); -- ""é"" &lt; \\u005CN ]]"]`)));
  assert.ok(!lines.some((line) => line.includes("Weed")));
});

Deno.test("cf-know: its SQL script loads twice over, and names stay text in it and in the page", async () => {
  using scratch = new Scratch();
  scratch.policy(garden('style_sheet => "a.css"; html_banner => "<nav>Home</nav>";'));
  await scratch.cli(program);
  const database = new DatabaseSync(":memory:");
  database.exec(decodeText(scratch.read("out/topic_map.sql")).repeat(2));
  const column = (sql) => database.prepare(sql).all().flatMap(Object.values);
  assert.deepEqual(column("SELECT topic_name FROM topics WHERE topic_type = 'Plants'"), [
    "Rose",
    "Tulip",
    HOSTILE,
  ]);
  assert.deepEqual(column("SELECT locator_type FROM occurrences"), ["4", "0", "0", "0"]);
  database.close();
  const page = scratch.read("out/ontology.html");
  assert.doesNotMatch(page, /<script|<b>|href="javascript/);
  assert.match(page, /href="a\.css"[^]*<nav>Home<\/nav>[^]*href="#Insects-Aphid"[^]*id="Insects-Aphid"/);
});

Deno.test("cf-know: tells about one topic", async () => {
  assert.deepEqual(await ask(garden(), "-t", "rose_beetle"), {
    code: 0,
    output: `Topic: Rose beetle
Type: Insects

Associations:
  eats Plants::Rose

Occurrences:
  javascript:alert(1) (url)
  Definitions: A green beetle]] (literal)
  Guide: https://example.test/?a=1&b=2 (url)
  Pictures: https://example.test/?a=1&b=2 (url)

Other topics of type Insects:
  Aphid
`,
  });
});

Deno.test("cf-know: answers by type, pattern and association, or not at all", async () => {
  for (
    const [words, expected, code = 0] of [
      [["-t", "Rose"], /^Several topics match 'Rose':\n {2}Colours::Rose\n {2}Plants::Rose\n$/],
      [["-t", "Plants::Rose"], /^Topic: Garden rose \(Rose\)\nType: Plants/],
      [["-t", "Insects"], /Topics of this type:\n {2}Aphid\n {2}Rose beetle/],
      [["-r", "^T.l"], /^Topic: Tulip/],
      [["-t", "eats"], /Plants::Rose is eaten by Insects::Aphid/],
      [["-t", "Weed"], /^Topic 'Weed' not found\n$/, 1],
      [["-r", "("], /error: .*\(/, 1],
    ]
  ) {
    const result = await ask(garden(), ...words);
    assert.match(result.output, expected);
    assert.equal(result.code, code);
  }
});

Deno.test("cf-know: an answer in HTML links to the query engine, and the question stays text", async () => {
  const policy = garden('query_output => "html"; query_engine => "/ask";');
  assert.match((await ask(policy, "-t", "Aphid")).output, /href="\/ask\?next=Insects::Rose%20beetle"/);
  assert.match((await ask(garden(), "-H", "-t", "<img>")).output, /<h1>&lt;img&gt;<\/h1>.*not found/);
});

Deno.test("cf-know: reports undeclared associates and occurrences of no topic, with their place", async () => {
  const { code, output } = await ask(`body knowledge control { build_directory => "$DIR/out"; }
    bundle knowledge k { topics: "Rose" association => to;
      occurrences: Roze:: "http://example.test"; }
    body association to { associates => { "Bee" }; }`);
  assert.equal(code, 1);
  assert.match(output, /warning: .*promises.cf:2: 'Rose' is associated with 'Bee', which is not declared/);
  assert.match(output, /error: .*promises.cf:3: .*no topic is named 'Roze'; did you mean 'Rose'/);
});

Deno.test("cf-know: warnings stay out of an answer", async () => {
  using scratch = new Scratch();
  scratch.policy(garden().replace("Colours::Rose", "Undeclared"));
  let [output, errors] = ["", ""];
  const log = new Log((text) => output += text, (text) => errors += text);
  await runProgram(program, ["-w", scratch.work, "-Ht", "Tulip"], log);
  assert.match(output, /^<!DOCTYPE html>/);
  assert.match(errors, /warning: .*Undeclared/);
});

Deno.test("TopicMap: names with one canonical form get distinct identifiers", () => {
  const map = new TopicMap();
  assert.deepEqual(["a b", "a-b", "a b", "../x"].map((name) => map.idOf(name)), [
    "a_b",
    "a_b_2",
    "a_b",
    "___x",
  ]);
});

Deno.test("cf-know: draws each topic as PNG and SVG, in which names stay text", async () => {
  using scratch = new Scratch();
  scratch.policy(garden('graph_output => "true"; graph_directory => "$DIR/pictures";'));
  assert.equal((await scratch.cli(program)).code, 0);
  assert.ok(scratch.read("pictures/Rose_beetle.png").startsWith("\x89PNG\r\n"));
  const svg = decodeText(scratch.read("pictures/Rose.svg"));
  assert.match(svg, />Aphid<[^]*is eaten by/);
  assert.match(svg, /&lt;script&gt;[^]*&amp;lt;[^]*\\N/);
  assert.doesNotMatch(svg, /<script/);
});

toolTest("makeinfo", "cf-know: makeinfo accepts the manual, which takes in the fragments", async () => {
  using scratch = new Scratch();
  scratch.policy(garden('generate_manual => "true"; manual_source => "$DIR/notes";'));
  scratch.write("notes/function_regcmp_notes.texinfo", "Mind the @emph{anchors}.\n");
  assert.equal((await scratch.cli(program)).code, 0);
  assert.match(scratch.read("notes/promise_files_intro.texinfo"), /^@c /);
  assert.equal(shell(scratch.dir, "makeinfo --no-split out/cf3-Reference.texinfo"), "");
  assert.match(scratch.read("cf3-Reference.info"), /forgetrate[^]*copy_from[^]*Mind the _anchors_[^]*fqhost/);
});

Deno.test("cf-know: --syntax needs no policy", async () => {
  using scratch = new Scratch();
  assert.match(
    (await scratch.cli(program, "-S")).output,
    /\n {2}monitor control\n {4}forgetrate: real; 0,1\n/,
  );
});
