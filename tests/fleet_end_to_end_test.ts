/** The life of a hub and three hosts, each in its own network namespace, with the built programs. */
import assert from "node:assert/strict";
import { eventually } from "./support/fleet.ts";
import { isolatedTest } from "./support/isolated.ts";
import { Network, WORK } from "./support/network.ts";

const motd = (text) => `files: "$(sys.workdir)/motd" content => "${text} on $(sys.uqhost)";`;

isolatedTest(import.meta, "a fleet bootstraps, follows changes, recovers, and outlasts its hub", async () => {
  const network = new Network();
  const [hub, ...hosts] = ["hub", "ash", "birch", "cedar"].map((name) => network.add(name));
  const onEach = (work) => Promise.all(hosts.map(work));
  const runAll = () => onEach((host) => host.execute("cf-execd", "--once", "--inform"));
  const assertAllSay = (text) =>
    assert.deepEqual(hosts.map((host) => host.read("motd")), hosts.map(({ name }) => `${text} on ${name}`));
  const drift = () => hosts.forEach((host) => host.write("motd", "scribbled"));

  // Bootstrap.
  hub.publish(motd("first"));
  await hub.succeed("cf-agent", "--bootstrap", hub.address);
  await onEach((host) => host.succeed("cf-agent", "--bootstrap", hub.address));
  assertAllSay("first");
  assert.deepEqual([hub, ...hosts].map((host) => host.exists("state/am_policy_hub")), [
    true,
    false,
    false,
    false,
  ]);
  assert.ok([hub, ...hosts].every((host) => host.runs("cf-execd") && host.runs("cf-serverd")));
  await eventually(async () => {
    const seen = await hub.succeed("cf-key", "-s");
    return hosts.every(({ address, name }) => new RegExp(`^Incoming +${address} +${name} `, "m").test(seen));
  });
  assert.match(await hosts[0].succeed("cf-key", "-s"), new RegExp(`^Outgoing +${hub.address} +hub `, "m"));

  // A host that was first seen just now has been silent all week, and that counts as erratic.
  hub.write(
    "peers.cf",
    `bundle agent main { reports: "silent" lastseen => "1"; "erratic" intermittency => "0.5", friend_pattern => "ash"; }`,
  );
  const peers = await hub.succeed("cf-agent", "-Kf", `${WORK}/peers.cf`);
  assert.deepEqual(peers.match(/Peer .*(?:intermittent|last seen)/g), [
    "Peer ash (10.88.0.2, incoming) is intermittent",
  ]);

  // A change spreads, and so does a removal.
  hub.publish(motd("second"));
  hub.write("masterfiles/extra.json", "{}");
  await hub.succeed("cf-runagent", "--background", "--hail", hosts.map(({ name }) => name).join());
  assertAllSay("second");
  assert.ok(hosts.every((host) => host.exists("inputs/extra.json")));
  Deno.removeSync(hub.path("masterfiles/extra.json"));

  // A broken policy on the hub reaches no host.
  hub.publish("files: nonsense");
  drift();
  for (const { output } of await runAll()) assert.match(output, /is not valid here, so it was not installed/);
  assertAllSay("second");

  // A policy that is broken on the host is replaced: one file, all files, or no file left.
  hub.publish(motd("third"));
  hosts[0].write("inputs/promises.cf", "nonsense");
  for (const name of ["promises.cf", "update.cf"]) hosts[1].write(`inputs/${name}`, "nonsense");
  Deno.removeSync(hosts[2].path("inputs"), { recursive: true });
  await runAll();
  assertAllSay("third");
  await runAll();
  assert.ok(hosts.every((host) => !host.exists("inputs/extra.json")));

  // Cut off, hosts keep their promises, and one even recovers from its last fetch.
  hub.setCable(false);
  hub.publish(motd("fourth"));
  drift();
  hosts[0].write("inputs/promises.cf", "nonsense");
  for (const { output } of await runAll()) assert.match(output, /could not be fetched from 10.88.0.1/);
  await hosts[0].execute("cf-execd", "--once");
  assertAllSay("third");

  // With the hub back, an update restarts a stopped cf-execd, which then runs the new policy by itself.
  hub.setCable(true);
  hub.publish(motd("fifth"), "any");
  await onEach(async (host) => {
    await host.stop("cf-execd");
    assert.match(await host.succeed("cf-agent", "-f", "update.cf"), /Started cf-execd/);
    await eventually(() => host.read("motd").startsWith("fifth"));
  });
  assertAllSay("fifth");
});
