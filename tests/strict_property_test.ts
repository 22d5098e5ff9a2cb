/** A misspelled name is carried in one of many ways to one of many uses; under --strict none may go ahead. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { program as agent } from "../runtime/cli/cf-agent.ts";
import { Scratch } from "./support/scratch.ts";

const BODIES = `
bundle common site { vars: "one" slist => { "1" }; }
bundle edit_line add(line) { insert_lines: "$(line)"; }
bundle edit_line swap(text) { replace_patterns: "^(old)$" replace_with => value("$(match.1)-$(text)"); }
bundle edit_line expanded { insert_lines: "$DIR/template" insert_type => "file", expand_scalars => "true"; }
bundle agent write(text) { files: "$DIR/out" content => "$(text)"; }
body replace_with value(text) { replace_value => "$(text)"; occurrences => "all"; }
body link_from link(to) { source => "$(to)"; when_no_source => "force"; }
body action logged(text) { log_string => "$(text)"; log_kept => "$DIR/out"; }`;

/** Each defines `next` from the text V, or passes V on in a way of its own. */
const CARRIERS = [
  `string => "<V>"`,
  `string => concat("a", "V")`,
  `string => canonify("V")`,
  `string => ifelse("any", "V", "other")`,
  `string => "$(with)", with => "V"`,
  `string => nth(maplist("$(this)V", "site.one"), 0)`,
  `string => nth(mapdata("canonify", "$(this.v)V", "site.one"), 0)`,
  `string => string_mustache("{{k}}", '{"k": "V"}')`,
  `string => join("", '["V"]')`,
  `data => '["V"]'`,
];

/** Each makes or changes the file `out`. */
const USES = [
  `files: "$DIR/out" content => "V";`,
  `files: "$DIR/out" edit_line => add("V");`,
  `files: "$DIR/out" edit_line => swap("V");`,
  `files: "$DIR/out" edit_line => expanded;`,
  `files: "$DIR/out" edit_template => "$DIR/template";`,
  `files: "$DIR/out" template_method => "inline_mustache", edit_template_string => "{{k}}", template_data => '{"k": "V"}';`,
  `files: "$DIR/out" link_from => link("V"), move_obstructions => "true";`,
  `files: "$DIR/out" content => "x", unless => strcmp("V", "other");`,
  `commands: "/bin/cp $DIR/template $DIR/out" args => "-S 'V'";`,
  `methods: "any" usebundle => write("V");`,
  `reports: "V" report_to_file => "$DIR/out";`,
  `reports: "x" action => logged("V");`,
];

/** Where the name is first written: in the bundle, in def.json, or in the bundle sequence. */
const ORIGINS = [(name) => name, () => "$(def.given)", () => "$(main.argument)"];

async function runWith(name, origin, carriers, use) {
  using scratch = new Scratch();
  let text = ORIGINS[origin](name);
  const definitions = carriers.map((carrier, i) => {
    const definition = `"v${i}" ${carrier.replace(/V/g, () => text)};`;
    text = `$(main.v${i}${carrier.startsWith("data") ? "[0]" : ""})`;
    return definition;
  });
  scratch.write("out", "old\n");
  scratch.write("template", `${text}\n`);
  scratch.write(
    "work/inputs/def.json",
    JSON.stringify({
      vars: { given: origin === 1 ? name : "" },
    }),
  );
  scratch.policy(`body common control { bundlesequence => { main("${origin === 2 ? name : ""}") }; }
    bundle agent main(argument) { vars: ${definitions.join(" ")} ${
    use.replace(/V/g, () => text)
  } }${BODIES}`);
  const { code, output } = await scratch.cli(agent, "-K", "--strict", "--detailed-exitcodes");
  assert.doesNotMatch(output, /Internal fault|failsafe/);
  const isUntouched = !Deno.lstatSync(scratch.path("out")).isSymlink && scratch.read("out") === "old\n";
  return { isUntouched, hasFailed: code >= 4, output };
}

Deno.test("--strict: a misspelled variable in any position reaches no file or command, and the right one does", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.nat(ORIGINS.length - 1),
      fc.array(fc.constantFrom(...CARRIERS), { maxLength: 3 }),
      fc.constantFrom(...USES),
      async (origin, carriers, use) => {
        const wrong = await runWith("$(sys.fqhots)", origin, carriers, use);
        assert.deepEqual([wrong.isUntouched, wrong.hasFailed], [true, true], wrong.output);
        const right = await runWith("$(sys.fqhost)", origin, carriers, use);
        assert.deepEqual([right.isUntouched, right.hasFailed], [false, false], right.output);
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("--strict: a control setting with a gap is left out, and the run says so", async () => {
  using scratch = new Scratch();
  scratch.policy(`body agent control { default_repository => "$DIR/$(tpyo)"; }
    bundle agent main { vars: "safe" string => ifelse(isvariable("unset"), "$(unset)", "$(const.dollar)(date)");
      files: "$DIR/out" edit_line => add("$(safe)"); }${BODIES}`);
  scratch.write("out", "");
  const { code, output } = await scratch.cli(agent, "-K", "--strict", "--detailed-exitcodes");
  assert.match(output, /'tpyo' in 'default_repository' of agent control is unresolved/);
  assert.deepEqual([code, scratch.read("out"), scratch.exists("out.cf-before-edit")], [6, "$(date)\n", true]);
});

Deno.test("--strict: a class whose test has a gap is neither true nor false, until a later pass settles it", () => {
  using scratch = new Scratch();
  const policy = (name) =>
    `bundle agent main {
    vars: late:: "path" string => "/absent";
    classes: "there" expression => fileexists("$(${name})"); "gone" not => "there";
    methods: "late";
    reports: !there:: "guard"; gone:: "derived"; any:: "unless" unless => "there"; "not" if => not("there"); }
    bundle common late { reports: "first" classes => then; }
    body classes then { promise_kept => { "late" }; }`;
  const reports = (name) => scratch.run(policy(name), { strict: true }).reports;
  assert.deepEqual(reports("paht"), ["first"]);
  assert.deepEqual(reports("path"), ["first", "guard", "derived", "unless", "not"]);
});
