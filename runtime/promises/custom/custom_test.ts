import assert from "node:assert/strict";
import { Scratch } from "../../../tests/support/scratch.ts";

/** Keeps a file in existence, over the line-based protocol. */
const MARKER_MODULE = `
read header; read blank
printf 'marker 1.0 v1 line_based action_policy\\n\\n'
while IFS== read -r name value; do
  case $name in
    operation) operation=$value; warn= ;;
    promiser) path=$value ;;
    attribute_action_policy) warn=yes ;;
    '')
      if [ $operation = terminate ]; then printf 'result=success\\n\\n'; exit
      elif [ "$path" = crash ]; then exit 1
      elif [ "$path" = wrong ]; then printf 'log_error=Not a path\\nresult=invalid\\n\\n'
      elif [ $operation = validate_promise ]; then printf 'result=valid\\n\\n'
      elif [ -e "$path" ]; then printf 'result=kept\\n\\n'
      elif [ -n "$warn" ]; then printf 'log_warning=Should mark\\nresult=not_kept\\n\\n'
      else touch "$path"; printf 'log_info=Marked\\nresult_classes=marked,twice\\nresult=repaired\\n\\n'
      fi
  esac
done`;

/** Saves each request, over the JSON-based protocol. */
const RECORDING_MODULE = `
read header; read blank
printf 'recorder 1.0 v1 json_based\\n\\n'
while read -r request && read blank; do
  printf '%s\\n' "$request" >> "$0.requests"
  case $request in
    *validate_promise*) printf '{"result":"valid"}\\n\\n' ;;
    *) printf '{"result":"kept","log":[{"level":"notice","message":"Seen"}]}\\n\\n' ;;
  esac
done`;

function run(scratch, module, bundle, options) {
  scratch.write("module", module);
  return scratch.run(
    `promise agent thing { interpreter => "/bin/sh"; path => "$DIR/module"; }
     body members team(lead) { include => { "$(lead)", "bob" }; }
     bundle agent main { ${bundle} }`,
    options,
  );
}

const outcomesOf = ({ outcomes }) => outcomes.map(([, outcome]) => outcome);

Deno.test("custom promises: a module warns in a dry run, repairs once, and then keeps", () => {
  using scratch = new Scratch();
  const bundle = `thing: "$DIR/mark"; reports: marked.twice:: "told";`;
  assert.deepEqual([
    outcomesOf(run(scratch, MARKER_MODULE, bundle, { mode: "dry-run" })),
    scratch.exists("mark"),
  ], [["warned"], false]);
  const first = run(scratch, MARKER_MODULE, bundle);
  assert.deepEqual([outcomesOf(first)[0], first.reports], ["repaired", ["told"]]);
  assert.deepEqual(outcomesOf(run(scratch, MARKER_MODULE, bundle)), ["kept"]);
});

Deno.test("custom promises: one that is invalid, cannot be encoded or crashes its module fails alone", () => {
  using scratch = new Scratch();
  const result = run(
    scratch,
    MARKER_MODULE,
    `thing: "wrong"; "$DIR/a" note => "x$(const.n)promiser=y"; "crash"; "$DIR/b";`,
  );
  assert.deepEqual(outcomesOf(result), ["failed", "failed", "failed", "repaired"]);
  assert.match(
    result.output,
    /Not a path[^]*one line of text in 'attribute_note'[^]*ended without a complete response/,
  );
});

Deno.test("custom promises: lists, data and bodies arrive as JSON, once their variables resolve", () => {
  using scratch = new Scratch();
  const result = run(
    scratch,
    RECORDING_MODULE,
    `
    vars: "data" data => '{"n":1}'; late:: "lead" string => "ada";
    commands: "/bin/echo +late" module => "true";
    thing: "x" list => { "a" }, data => @(data), members => team("$(lead)"), if => "any"; "y" text => "$(never)";`,
  );
  const [validation, evaluation, last] = scratch.read("module.requests").trim().split("\n").map((line) =>
    JSON.parse(line)
  );
  assert.deepEqual(evaluation.attributes, {
    list: ["a"],
    data: { n: 1 },
    members: { include: ["ada", "bob"] },
  });
  assert.deepEqual([validation.operation, evaluation.promiser, last], ["validate_promise", "x", {
    operation: "terminate",
  }]);
  assert.match(result.output, /notice: Seen[^]*promiser 'y' has unresolved/);
});

Deno.test("custom promises: a module that cannot warn is not asked in a dry run", () => {
  using scratch = new Scratch();
  assert.match(
    run(scratch, RECORDING_MODULE, `thing: "x";`, { mode: "dry-run" }).output,
    /doesn't support action_policy/,
  );
  assert.doesNotMatch(scratch.read("module.requests"), /_promise/);
});

Deno.test("custom promises: one whose function never has a result fails", () => {
  using scratch = new Scratch();
  const result = run(scratch, RECORDING_MODULE, `thing: "x" owner => getuid("no_such_user");`);
  assert.deepEqual(result.outcomes, [["x", "failed"]]);
});

Deno.test("custom promises: a list that names nothing is waited for, and never sent as text", () => {
  using scratch = new Scratch();
  const { outcomes } = run(
    scratch,
    RECORDING_MODULE,
    `vars: late:: "names" slist => { "b" }; commands: "/bin/echo +late" module => "true";
    thing: "x" v => { "a", @(names) }; "y" v => { "a", @(never) }; "z" v => @(never);`,
  );
  assert.deepEqual(outcomes.slice(1), [["x", "kept"], ["y", "failed"], ["z", "failed"]]);
  assert.doesNotMatch(scratch.read("module.requests"), /@\(/);
});

Deno.test("custom promises: log_level holds a promise's messages back, and the module is told", () => {
  using scratch = new Scratch();
  const { output } = run(scratch, RECORDING_MODULE, `thing: "a" log_level => "error";`);
  const request = JSON.parse(scratch.read("module.requests").split("\n")[0]);
  assert.deepEqual([request.log_level, request.attributes], ["error", undefined]);
  assert.doesNotMatch(output, /Seen/);
});
