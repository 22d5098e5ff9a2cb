/** The starter policy's updates and remote runs, with the built programs. */
import assert from "node:assert/strict";
import { CFENGINE_BIN, eventually } from "./support/fleet.ts";
import { isolatedTest } from "./support/isolated.ts";
import { Network, WORK } from "./support/network.ts";

const mark = (text) => `files: "$(sys.workdir)/mark" content => "${text}";`;
const update = (host) => host.execute("cf-agent", "-f", "update.cf", "--detailed-exitcodes");

async function loneHub(promises) {
  const hub = new Network().add("hub");
  hub.publish(promises);
  await hub.succeed("cf-agent", "-B", hub.address, "--skip-bootstrap-policy-run");
  return hub;
}

isolatedTest(import.meta, "starter policy: malformed data from the hub fails the update", async () => {
  const hub = await loneHub(`vars:
    "ports" data => readjson("$(this.promise_dirname)/ports.json");
    "zones" data => readyaml("$(sys.inputdir)/zones.yaml");
    "local" data => readjson("${WORK}/local.json");`);
  const good = { "def.json": "{}", "ports.json": "[22]", "zones.yaml": "- north\n" };
  for (const [name, text] of Object.entries(good)) hub.write(`masterfiles/${name}`, text);
  hub.write("local.json", "[ the host's own fault");
  assert.equal((await update(hub)).code, 2);

  for (
    const [name, text] of [["def.json", "{"], ["def.json", "[]"], ["ports.json", "[2"], [
      "zones.yaml",
      "a: [",
    ]]
  ) {
    hub.write(`masterfiles/${name}`, text);
    const { code, output } = await update(hub);
    assert.match(output, new RegExp(`${name}.*is not valid here`, "s"));
    assert.deepEqual([code & 4, hub.read(`inputs/${name}`)], [4, good[name]]);
    hub.write(`masterfiles/${name}`, good[name]);
  }
});

isolatedTest(import.meta, "starter policy: a damaged failsafe.cf is fetched again", async () => {
  const hub = await loneHub("");
  hub.write("inputs/failsafe.cf", "bundle agent");
  await hub.execute("cf-agent", "-nf", "update.cf");
  assert.equal(hub.exists("state/built_in_failsafe.cf"), false);
  await update(hub);
  assert.equal(hub.read("inputs/failsafe.cf"), hub.read("masterfiles/failsafe.cf"));
});

for (const kind of CFENGINE_BIN ? ["troth", "cfengine"] : ["troth"]) {
  isolatedTest(import.meta, `starter policy: a ${kind} host is hailed, and recovers`, async () => {
    const network = new Network();
    const [hub, host] = [network.add("hub"), network.add("web", kind)];
    await host.succeed("cf-key");
    hub.publish(`commands: "/bin/cp $(sys.inputdir)/release $(sys.workdir)/mark";
      reports:
        rollout:: "rolling out";`);
    // Locks are on, as they are at a site.
    const policy = hub.read("masterfiles/promises.cf").replace(
      'body agent control { ifelapsed => "0"; }',
      "",
    );
    hub.write(
      "masterfiles/promises.cf",
      `${policy}
      bundle agent drain { reports: "draining"; }
      bundle server remote {
        access: "drain" resource_type => "bundle", admit_ips => { "${hub.address}" };
        roles: "rollout" authorize => { "root" };
      }`,
    );
    hub.write("masterfiles/release", "1");
    await hub.succeed("cf-agent", "-B", hub.address);
    await host.succeed("cf-agent", "-B", hub.address);
    const hail = async (...flags) => (await hub.execute("cf-runagent", "-H", host.address, ...flags)).output;
    await eventually(async () => /R: draining/.test(await hail("--remote-bundles", "drain")));
    for (const release of ["2", "3"]) {
      hub.write("masterfiles/release", release);
      assert.match(await hail("-D", "rollout"), /R: rolling out/);
      assert.equal(host.read("mark"), release);
    }

    hub.write("masterfiles/def.json", "{");
    assert.match(await hail(), /is not valid here/);
    assert.equal(host.exists("inputs/def.json"), false);

    hub.write("masterfiles/def.json", "{}");
    hub.publish(mark("recovered"));
    // CFEngine does not validate a file from the second of its last validation, and then has no fallback.
    await new Promise((resolve) => setTimeout(resolve, 1100));
    host.write("inputs/promises.cf", "nonsense");
    const { output } = await host.execute("cf-agent");
    assert.equal(host.read("inputs/promises.cf"), hub.read("masterfiles/promises.cf"), output);
  });
}
