import assert from "node:assert/strict";
import { Scratch } from "../../../../tests/support/scratch.ts";

function policyWith(attributes, more = "") {
  return `bundle agent main {
    classes: "local";
    vars: "name" string => "web"; "ports" slist => { "80", "443" };
    files: "$DIR/new/file" ${attributes};
  } ${more}`;
}

const NATIVE = `edit_template => "$DIR/template"`;
const MUSTACHE = `${NATIVE}, template_method => "mustache"`;

function rendered(template, attributes) {
  using scratch = new Scratch();
  scratch.write("template", template);
  scratch.converge(policyWith(attributes));
  return scratch.read("new/file");
}

Deno.test("edit_template: fills in qualified variables, repeats for lists and heeds guards", () => {
  const template = [
    "$(main.name) ${name}",
    "",
    "",
    "[%CFEngine BEGIN %]",
    "listen $(main.ports)",
    "[%CFEngine nowhere:: %]",
    "hidden",
    "[%CFEngine END %]",
    "[%CFEngine local:: %]",
    "shown",
    "[%CFEngine !any:: %]",
    "hidden",
  ];
  assert.equal(rendered(template.join("\n"), NATIVE), "web ${name}\n\n\nlisten 80\nlisten 443\nshown\n");
  assert.equal(rendered("a\r\n", NATIVE), "a\r\n");
  assert.equal(rendered("", NATIVE), "");
});

Deno.test("edit_template: mustache sees all variables and classes, or template_data", () => {
  assert.equal(rendered("{{#classes.any}}{{$vars.main.ports}}{{/classes.any}}", MUSTACHE), '["80","443"]');
  assert.equal(rendered("{{a}}{{vars.main.name}}", `${MUSTACHE}, template_data => '{"a": 1}'`), "1");
  assert.equal(
    rendered("", `edit_template_string => "{{vars.main.name}}", template_method => "inline_mustache"`),
    "web",
  );
});

Deno.test("edit_template: edit_line works on what the template gave", () => {
  for (const attributes of [NATIVE, MUSTACHE]) {
    using scratch = new Scratch();
    scratch.write("template", "a\n");
    const policy = policyWith(
      `${attributes}, edit_line => more`,
      `bundle edit_line more { insert_lines: "b"; }`,
    );
    scratch.run(policy);
    assert.equal(scratch.read("new/file"), "a\nb\n");
    assert.equal(scratch.run(policy).output, "");
  }
});

Deno.test("edit_template: a faulty or missing template leaves no file, and says why", () => {
  for (
    const [template, attributes, message, options] of [
      ["a\n[%CFEngine BEGIN %]\n", NATIVE, /BEGIN without an END, near line 2/],
      ["[%CFEngine any::%]\n", NATIVE, /missing close/],
      ["\n$(unknown)", NATIVE, /'unknown' in line 2 of template/, { strict: true }],
      ["\n{{#a}}", MUSTACHE, /template '.*template': line 2/],
      [undefined, NATIVE, /Unable to open template file/],
      [undefined, MUSTACHE, /could not be opened for reading/],
    ]
  ) {
    using scratch = new Scratch();
    if (template !== undefined) scratch.write("template", template);
    assert.match(scratch.run(policyWith(attributes), options).output, message);
    assert.equal(scratch.exists("new"), false);
  }
});

Deno.test("edit_template: replaces a file that is over the limit for edits", () => {
  using scratch = new Scratch();
  scratch.write("template", "a\n");
  scratch.write("new/file", "x".repeat(100_001));
  scratch.converge(policyWith(NATIVE));
  assert.equal(scratch.read("new/file"), "a\n");
});

Deno.test("edit_template: functions see the rendering in a prediction, but not in a plain dry run", () => {
  using scratch = new Scratch();
  scratch.write("template", "a");
  const policy = policyWith(`${MUSTACHE}; reports: "seen" if => fileexists("$DIR/new/file")`);
  assert.match(scratch.run(policy, { mode: "predict" }).output, /seen/);
  assert.doesNotMatch(scratch.run(policy, { mode: "dry-run" }).output, /seen/);
});

Deno.test("edit_template: template_data that never resolves fails the promise, and makes no file", () => {
  for (const data of ["@(absent)", `'{"a": "$(absent)"}'`, `mergedata("absent")`]) {
    using scratch = new Scratch();
    const { output, reports } = scratch.run(`body classes c { repair_failed => { "failed" }; }
      bundle agent main { reports: failed:: "failed";
        files: "$DIR/out" create => "true", edit_template_string => "{{a}}", template_method => "inline_mustache",
          template_data => ${data}, classes => c; }`);
    assert.match(
      output,
      /error: Attribute 'template_data' of the files promise '.*out' has no value: .*absent/,
    );
    assert.deepEqual([reports, scratch.exists("out")], [["failed"], false]);
  }
});
