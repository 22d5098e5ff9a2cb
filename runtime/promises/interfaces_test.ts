import assert from "node:assert/strict";
import { isolatedTest } from "../../tests/support/isolated.ts";
import { Scratch } from "../../tests/support/scratch.ts";
import { readNetworkInterfaces } from "../host/network_interfaces.ts";

const policy = (device, settings) =>
  `bundle agent main { interfaces: "${device}" tcp_ip => it; } body tcp_ip it { ${settings} }`;

isolatedTest(import.meta, "interfaces: addresses are added once, as predicted, and others stay", () => {
  using scratch = new Scratch();
  scratch.converge(
    policy(
      "lo",
      `ipv4_address => "192.0.2.007"; ipv4_netmask => "255.255.254.0"; ipv6_address => "2001:DB8:0::1/64";`,
    ),
  );
  assert.deepEqual(
    readNetworkInterfaces().addresses.map(({ address, prefixLength }) => `${address}/${prefixLength}`).sort(),
    ["127.0.0.1/8", "192.0.2.7/23", "2001:db8::1/64", "::1/128"],
  );
});

Deno.test("interfaces: a missing device, a bad address and a bad netmask are named", () => {
  using scratch = new Scratch();
  const output = (settings) => scratch.run(policy("no_such0", settings)).output;
  assert.match(output(`ipv4_address => "192.0.2.7/24";`), /no network interface 'no_such0'/);
  assert.match(output(`ipv4_address => "123.456.789.001";`), /'123.456.789.001' is not an IPv4 address/);
  assert.match(output(`ipv4_address => "192.0.2.7"; ipv4_netmask => "255.0.255.0";`), /is not a netmask/);
});
