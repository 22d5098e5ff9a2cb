/** The guarantees where two features meet. */
import assert from "node:assert/strict";
import { Scratch } from "./support/scratch.ts";

const STRICT = { strict: true };

Deno.test("an edit counts by its last attempt, for the exit status and for --strict", () => {
  const policy = (section) =>
    `bundle agent main { files: "$DIR/ini" edit_line => fill; }
    bundle edit_line fill {
      vars: "name" slist => { "${section}", "b" };
      insert_lines: "key" select_region => from("$(name)"); "a"; "b"; "end";
    }
    body select_region from(line) { select_start => "$(line)"; }`;
  using scratch = new Scratch();
  scratch.write("ini", "top\n");
  const refused = scratch.run(policy("absent"), STRICT);
  assert.deepEqual([scratch.read("ini"), refused.tally.failed], ["top\n", 2]);

  const { tally, outcomes } = scratch.run(policy("a"), STRICT);
  assert.equal(scratch.read("ini"), "top\na\nb\nend\nkey\n");
  assert.equal(tally.exitStatus(true), 2);
  assert.deepEqual(outcomes.filter(([, outcome]) => outcome === "failed"), []);
});

Deno.test("the error that aborts a run is in the event of its promise", () => {
  using scratch = new Scratch();
  const errors = [];
  const observe = () => [{ promiseEnded: (event) => errors.push(...event.errors) }];
  scratch.run(`bundle agent main { vars: "name" string => "absent"; methods: "$(name)"; }`, { observe });
  assert.deepEqual(errors, ["A method attempted to use a bundle 'absent' that was apparently not defined"]);
});

Deno.test("--strict: the groups of leaf_name are no gap, but a group that it lacks is", () => {
  const policy = (group, program = "/bin/true") =>
    `bundle agent main {
      files: "$DIR/logs" depth_search => below, file_select => logs, rename => to("$(match.${group}).old");
    }
    body depth_search below { depth => "1"; }
    body file_select logs { leaf_name => { "(.*)\\.log" }; exec_program => "${program}"; }
    body rename to(name) { newname => "$(name)"; }`;
  using scratch = new Scratch();
  scratch.write("logs/web.log", "");
  assert.match(scratch.run(policy(2), STRICT).output, /'match.2' in attribute 'newname' is unresolved/);
  assert.match(
    scratch.run(policy(1, "/bin/touch $DIR/$(match.2)"), STRICT).output,
    /'exec_program' is unresolved/,
  );
  assert.ok(scratch.exists("logs/web.log") && !scratch.exists("$(match.2)"));
  scratch.converge(policy(1), STRICT);
  assert.ok(scratch.exists("logs/web.old"));
});

Deno.test("--strict: ifdefined excuses a missing list, and nothing else", () => {
  using scratch = new Scratch();
  const run = (item) =>
    scratch.run(
      `bundle agent main { vars: "all" slist => { "a", @(absent), "${item}" }, policy => "ifdefined"; reports: "$(all)"; }`,
      STRICT,
    );
  const { reports, tally } = run("b");
  assert.deepEqual([reports, tally.failed], [["a", "b"], 0]);
  assert.match(run("$(typo)").output, /'typo' in 'slist'/);
});

Deno.test("--strict: a misspelled name in a body's guard fails the promise", () => {
  using scratch = new Scratch();
  scratch.write("key", "", 0o600);
  const { output } = scratch.run(
    `bundle agent main { files: "$DIR/key" perms => by_role; }
    body perms by_role { mode => "644"; "$(main.rolle)":: mode => "600"; }`,
    STRICT,
  );
  assert.match(output, /'main.rolle' in a guard of the perms body is unresolved/);
  assert.equal(scratch.mode("key"), 0o600);
});

Deno.test("--strict: a faulty definition in an edit bundle protects each file that uses it", () => {
  using scratch = new Scratch();
  for (const name of ["a", "b"]) scratch.write(name, "old\n");
  scratch.run(
    `bundle agent main { files: "$DIR/a" edit_line => refill; "$DIR/b" edit_line => refill; }
    bundle edit_line refill {
      classes: "web" expression => strcmp("$(rolle)", "web");
      delete_lines: ".*";
      insert_lines: web:: "new";
    }`,
    STRICT,
  );
  assert.deepEqual([scratch.read("a"), scratch.read("b")], ["old\n", "old\n"]);
});

Deno.test("sensitive: a file stays hidden when another promise inserts, renders, prints or validates it", () => {
  using scratch = new Scratch();
  Deno.linkSync(scratch.write("key", "hunter\n"), scratch.path("alias"));
  const { output, events } = scratch.run(
    `bundle agent main {
      files:
        "$DIR/key" create => "true", sensitive => "true";
        "$DIR/inserted" create => "true", edit_line => insert("$DIR/key", "file");
        "$DIR/native" edit_template => "$DIR/key";
        "$DIR/mustache" edit_template => "$DIR/inserted", template_method => "mustache";
        "$DIR/alias" edit_line => insert("more", "literal");
        "$DIR/key" edit_line => insert("bad", "literal"), validate_with => "/bin/sh -c 'cat $0; exit 1'";
      reports:
        "shown" printfile => of_key;
        "filed" printfile => of_key, report_to_file => "$DIR/report";
    }
    bundle edit_line insert(what, type) { insert_lines: "$(what)" insert_type => "$(type)"; }
    body printfile of_key { file_to_print => "$DIR/key"; }`,
    { withDiffs: true },
  );
  assert.match(output, /was rejected/);
  assert.doesNotMatch(output + JSON.stringify(events), /hunter/);
  for (const name of ["inserted", "native", "mustache", "alias", "report"]) {
    assert.match(scratch.read(name), /hunter/);
  }
});

Deno.test("a prediction follows return codes and background commands as the real run does", () => {
  using scratch = new Scratch();
  const policy = `bundle agent main {
      commands:
        "/bin/true check" classes => zero_is_kept;
        "/bin/true later" action => later, classes => changed;
        changed:: "/bin/true reload";
    }
    body classes zero_is_kept { kept_returncodes => { "0" }; promise_repaired => { "changed" }; }
    body classes changed { promise_repaired => { "changed" }; }
    body action later { background => "true"; }`;
  for (const mode of ["predict", "repair"]) {
    const { outcomes, changes } = scratch.run(policy, { mode });
    assert.deepEqual(outcomes, [["/bin/true check", "kept"], ["/bin/true later", "repaired"]], mode);
    assert.deepEqual(changes, [{ kind: "execute", target: "/bin/true later" }], mode);
  }
});

Deno.test("validate_with guards the empty file that a rotation leaves", () => {
  using scratch = new Scratch();
  scratch.write("log", "line\n");
  const rotate = (validator) =>
    scratch.run(`bundle agent main { files: "$DIR/log" rename => once, validate_with => "${validator}"; }
      body rename once { rotate => "1"; }`).outcomes[0][1];
  assert.deepEqual([rotate("/bin/test -s"), scratch.read("log"), scratch.exists("log.1")], [
    "failed",
    "line\n",
    false,
  ]);
  assert.deepEqual([rotate("/bin/true"), scratch.read("log"), scratch.read("log.1")], [
    "repaired",
    "",
    "line\n",
  ]);
});
