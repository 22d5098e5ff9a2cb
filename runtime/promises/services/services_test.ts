import assert from "node:assert/strict";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { reportsOf, Scratch } from "../../../tests/support/scratch.ts";

const reporter = (name) => `bundle agent ${name}(service, state) { reports: "${name} $(service) $(state)"; }`;

Deno.test("services: go to the method's bundle, the service's own or the standard one", () => {
  const reports = reportsOf(`${["mine", "service_b", "standard_services"].map(reporter).join("\n")}
    body service_method m { service_bundle => mine("$(this.promiser)", "$(this.service_policy)"); }
    bundle agent main { services: "a" service_method => m; "a" service_method => m, service_policy => "odd";
      "b" service_policy => "stop"; "c"; }`);
  assert.deepEqual(reports, ["mine a start", "mine a odd", "service_b b stop", "standard_services c start"]);
});

Deno.test("services: dependencies start first when the chain says so", () => {
  const reports = reportsOf(`${reporter("mine")}
    body service_method m(chain) {
      service_dependence_chain => "$(chain)"; service_bundle => mine("$(this.promiser)", "$(this.service_policy)"); }
    bundle agent main { services:
      "a" service_dependencies => { "x" }, service_method => m("ignore");
      "b" service_dependencies => { "y" }, service_method => m("start_parent_services"); }`);
  assert.deepEqual(reports, ["mine a start", "mine y start", "mine b start"]);
});

Deno.test("services: take on the outcome of their bundle", () => {
  using scratch = new Scratch();
  const { outcomes } = scratch.run(`bundle agent standard_services(name, state) { commands: "/bin/$(name)"; }
    bundle agent main { services: "true"; "false"; }`);
  assert.deepEqual(outcomes.filter(([name]) => name[0] !== "/"), [["true", "repaired"], ["false", "failed"]]);
});

const SYSTEMCTL = `#!/bin/sh
for unit; do :; done
case $2 in
  show)
    [ $unit = unknown ] && echo LoadState=not-found || echo LoadState=loaded
    [ -e $unit.active ] && echo ActiveState=active || echo ActiveState=inactive
    [ -e $unit.enabled ] && echo UnitFileState=enabled || echo UnitFileState=disabled;;
  start) touch $unit.active;;
  stop) rm $unit.active;;
  enable) touch $unit.enabled;;
  disable) rm $unit.enabled;;
esac
`;

isolatedTest(import.meta, "services: without a bundle, systemctl is asked for what is needed", () => {
  using scratch = new Scratch();
  Deno.writeTextFileSync("/usr/sbin/systemctl", SYSTEMCTL.replace("\n", `\ncd ${scratch.dir}\n`), {
    mode: 0o755,
  });
  const policy = (promises) =>
    `body service_method parents { service_dependence_chain => "all_related"; service_autostart_policy => "none"; }
     bundle agent main { services: ${promises} }`;
  const kinds = ({ changes }) => changes.map(({ kind, target }) => `${kind} ${target}`);

  assert.deepEqual(kinds(scratch.converge(policy('"web";'))), ["enable-service web", "start-service web"]);
  assert.deepEqual(
    kinds(scratch.run(policy('"web" service_policy => "reload"; "db" service_policy => "reload";'))),
    [
      "reload-service web",
    ],
  );
  scratch.converge(policy('"web" service_policy => "stop"; "unknown" service_policy => "stop";'));
  assert.ok(!scratch.exists("web.active") && !scratch.exists("web.enabled"));

  const needy = '"web" service_dependencies => { "db" }';
  assert.match(scratch.run(policy(`${needy};`)).output, /depends on 'db', which is not running/);
  assert.deepEqual(kinds(scratch.converge(policy(`${needy}, service_method => parents;`))), [
    "start-service db",
    "start-service web",
  ]);
  const refused = scratch.run(
    policy('"unknown"; "*" service_policy => "stop"; "web" service_policy => "odd";'),
  );
  assert.deepEqual([refused.changes, refused.outcomes.map(([, outcome]) => outcome)], [[], [
    "failed",
    "failed",
    "failed",
  ]]);
});
