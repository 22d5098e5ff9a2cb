import { canonify } from "../../base/canonify.ts";
import type { InterfaceAddress, NetworkInterfaces } from "../network_interfaces.ts";
import { type FactCollector, FROM_AGENT, inventoried, INVENTORY } from "./facts.ts";

const NO_MAC = "00:00:00:00:00:00";

function describeIpv4(found: FactCollector, { label, address }: InterfaceAddress, isFirst: boolean): void {
  const name = canonify(label);
  const octets = address.split(".");
  found.addClass(address, INVENTORY);
  found.addClassSeries([`ipv4_${octets[0]}`, ...octets.slice(1)], INVENTORY);
  found.set(`ip2iface[${address}]`, name);
  // A later address may be one that a cluster moves between hosts.
  if (!isFirst) return;
  found.set(`ipv4[${name}]`, address);
  for (const count of [1, 2, 3]) found.set(`ipv4_${count}[${name}]`, octets.slice(0, count).join("."));
}

function describeHardware(
  found: FactCollector,
  { devices }: NetworkInterfaces,
  labels: readonly string[],
): void {
  const macs = new Set<string>();
  const macOf = new Map(devices.filter(({ mac }) => mac !== NO_MAC).map(({ name, mac }) => [name, mac]));
  for (const label of new Set([...labels, ...macOf.keys()])) {
    const mac = macOf.get(label.split(":")[0]);
    if (mac === undefined) continue;
    const hasIpv4 = labels.includes(label);
    macs.add(mac);
    found.set(
      `hardware_mac[${canonify(label)}]`,
      mac,
      hasIpv4 ? undefined : [FROM_AGENT, "derived-from=ifconfig"],
    );
    if (hasIpv4) found.addClass(`mac_${mac}`, INVENTORY);
  }
  if (macs.size > 0) found.set("hardware_addresses", [...macs], inventoried("MAC addresses"));
}

export function discoverInterfaces(found: FactCollector, network: NetworkInterfaces): void {
  const ipv4 = network.addresses.filter(({ address }) => !address.includes(":"));
  const ipv6 = network.addresses.filter(({ address }) => address.includes(":") && address !== "::1");
  const isOuter = ({ flags }: InterfaceAddress) => !flags.includes("loopback");
  const up = ipv4.filter(({ flags }) => flags.includes("up"));
  const labels = [...new Set(ipv4.filter(isOuter).map(({ label }) => label))];

  for (const { label, flags } of ipv4) {
    found.addClass(`net_iface_${label}`);
    found.set(`interface_flags[${label}]`, flags.join(" "));
  }
  const described = new Set<string>();
  for (const address of up) {
    describeIpv4(found, address, !described.has(address.label));
    described.add(address.label);
  }
  for (const { label, address } of ipv6) {
    found.addClass(address, INVENTORY);
    found.addClass(`ipv6_${address}`, INVENTORY);
    found.addClass(`net_iface_${label}`);
  }
  describeHardware(found, network, labels);

  const main = up.find(isOuter);
  const interfaces = [...new Set([...labels, ...ipv6.filter(isOuter).map(({ label }) => label)])];
  if (main) found.set("ipv4", main.address, inventoried("none"));
  // 3.21 names the last interface here, although `ipv4` is the address of the first.
  if (ipv4.length > 0) found.set("interface", ipv4[ipv4.length - 1].label);
  if (interfaces.length > 0) found.set("interfaces", interfaces, inventoried("Interfaces"));
  if (ipv4.length > 0) found.set("hardware_flags", ipv4.map(({ flags }) => flags.join(" ")));
  found.set("ip_addresses", [...up, ...ipv6].map(({ address }) => address));
}
