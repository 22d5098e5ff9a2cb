/** Damaged policy, taken through loading, validation and a dry run, where the parsers' own fuzzing does not reach. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { Scratch } from "./support/scratch.ts";

const SOUND = String.raw`body common control { bundlesequence => { "main" }; }
@if minimum_version(3.7)
bundle common site { classes: "web" or => { "any", "a.!(b|c)" }; "pick" dist => { "1", "2" }; }
@endif
bundle agent main {
  vars:
    "names" slist => { "a", "b" }; "size" int => "2k"; "half" real => "0.5"; "table[x]" string => "$(size)";
    "tree" data => '{"k": [1, {"j": null}], "s": "t"}'; "both" data => mergedata("tree", "table");
    "text" string => format("%5s %d", "$(tree[s])", "$(size)"); "parts" slist => string_split("a,b", ",", 9);
    "sum" string => eval("1 + 2 * (3 - 4)"); "mapped" slist => maplist("<$(this)>", names);
    "swapped" string => regex_replace("abc", "(b)+[^x]{1,2}", "\1", "g");
  classes: "matches" expression => regcmp("a(?:b|c)*", "$(names)"), scope => "namespace";
  files:
    web.matches::
      "$DIR/$(names)" -> { "owner" } create => "true", edit_line => fill("$(text)"), perms => mode("u+rw,go-w");
      "$DIR/page" edit_template_string => "{{#k}}{{%.}}{{/k}}{{s}}", template_method => "inline_mustache", template_data => @(tree);
  methods: "call" usebundle => other(@(names)), useresult => "result", if => not("nothing");
  reports: "$(size)":: "$(result[r]) $(with)" with => join(",", mapped), unless => "web";
}
bundle agent other(list) { reports: "$(list)" bundle_return_value_index => "r"; }
bundle edit_line fill(line) { insert_lines: "$(line)"; delete_lines: "#.*"; replace_patterns: "^ +" replace_with => value(""); }
body replace_with value(text) { replace_value => "$(text)"; occurrences => "all"; }
body perms mode(mode) { any:: mode => "$(mode)"; rxdirs => "false"; }`;

const TOKENS = SOUND.match(/\$DIR|\w+|\s+|[^]/g);
const replacement = fc.constantFrom(
  ...new Set(TOKENS),
  "",
  "$(",
  "@(",
  '"',
  "-1",
  "1e999",
  "inf",
  "__proto__",
  "\0",
  "é",
);
const anywhere = fc.noBias(fc.nat(TOKENS.length - 1));

Deno.test("damaged policy is refused or evaluated, and never meets a fault of ours", () => {
  using scratch = new Scratch();
  assert.doesNotMatch(scratch.run(SOUND, { mode: "predict" }).output, /error:/);
  fc.assert(
    fc.property(
      fc.array(fc.tuple(anywhere, fc.noBias(replacement)), { minLength: 1, maxLength: 2 }),
      (damage) => {
        const tokens = [...TOKENS];
        for (const [at, token] of damage) tokens[at] = token;
        const { status, output } = scratch.run(tokens.join(""), { mode: "predict" });
        assert.ok(status === "completed" || /error: /.test(output), output);
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});
