/** `sys.inet`, `sys.inet6` and `sys.interfaces_data`: the kernel's routes and counters, in 3.21's shapes. */
import { type JsonObject, toJson } from "../../base/json.ts";
import { readSystemTable } from "../system_files.ts";
import { type FactCollector, FROM_AGENT } from "./facts.ts";

const TAGS = ["networking", "/proc", FROM_AGENT, "procfs"];
const ROUTE_UP = 1, ROUTE_GATEWAY = 2, ROUTE_HOST = 4;
const COUNTERS = ["bytes", "packets", "errors", "drop", "fifo", "frame", "compressed", "multicast"];

function hex(text: string): number {
  return parseInt(text, 16) | 0;
}

function dottedQuad(littleEndian: string): string {
  return [6, 4, 2, 0].map((at) => hex(littleEndian.slice(at, at + 2))).join(".");
}

function colonGroups(digits: string): string {
  return (digits.match(/.{4}/g) ?? []).map((group) => hex(group).toString(16)).join(":");
}

function routeFlags(bits: number, ...more: string[]): string[] {
  const reach = bits & ROUTE_GATEWAY ? "gateway" : "local";
  return [bits & ROUTE_UP ? "up" : "down", bits & ROUTE_HOST ? "host" : "net", ...more, reach];
}

function ipv4Route([device, dest, gateway, flags, refcnt, use, metric, mask, mtu, window, irtt]: string[]) {
  const isDefault = hex(dest) === 0;
  return {
    interface: device,
    dest: dottedQuad(dest),
    gateway: dottedQuad(gateway),
    refcnt: Number(refcnt),
    use: Number(use),
    metric: Number(metric),
    mask: dottedQuad(mask),
    mtu: Number(mtu),
    window: Number(window),
    irtt: Number(irtt),
    flags: routeFlags(hex(flags), isDefault ? "default" : "not_default"),
    active_default_gateway: isDefault && (hex(flags) & ROUTE_UP) !== 0 && (hex(flags) & ROUTE_GATEWAY) !== 0,
  };
}

/** Two quirks of 3.21: `dest` holds the source, and a route is left out when its counters are not decimal. */
function ipv6Routes(net: string) {
  return readSystemTable(`${net}/ipv6_route`).filter((row) => /^\d+$/.test(row[6] + row[7]))
    .map(([, destPrefix, source, sourcePrefix, nextHop, metric, refcnt, use, flags, device]) => ({
      dest: colonGroups(source),
      dest_prefix: destPrefix,
      source_prefix: sourcePrefix,
      next_hop: colonGroups(nextHop),
      metric: hex(metric),
      refcnt: Number(refcnt),
      use: Number(use),
      interface: device,
      flags: routeFlags(hex(flags)),
    }));
}

/** The file has, for each protocol, a line of names and a line of values. */
function protocolCounters(net: string): Map<string, Map<string, string>> {
  const rows = readSystemTable(`${net}/netstat`);
  const protocols = new Map<string, Map<string, string>>();
  for (let at = 0; at + 1 < rows.length; at += 2) {
    const [title, ...names] = rows[at];
    protocols.set(title.replace(/:$/, ""), new Map(names.map((name, i) => [name, rows[at + 1][i + 1]])));
  }
  return protocols;
}

function inet6(net: string) {
  const addresses = readSystemTable(`${net}/if_inet6`).map((
    [address, number, prefix, scope, flags, device],
  ) =>
    [device, {
      address: colonGroups(address),
      device_number: hex(number),
      prefix_length: hex(prefix),
      scope: hex(scope),
      raw_flags: flags,
      interface: device,
    }] as const
  );
  const stats = new Map(readSystemTable(`${net}/snmp6`).map(([name, value]) => [name, Number(value)]));
  return { stats, routes: ipv6Routes(net), addresses: new Map(addresses) };
}

function deviceCounters(net: string) {
  const names = ["receive", "transmit"].flatMap((direction) =>
    COUNTERS.map((name) => `${direction}_${name}`)
  );
  return new Map(
    readSystemTable(`${net}/dev`).slice(2).map((row) => {
      const [device, ...values] = row.join(" ").split(/: ?| /);
      return [device, { device, ...Object.fromEntries(names.map((name, i) => [name, values[i]])) }];
    }),
  );
}

/** `net` is /proc/net. */
export function discoverRouting(found: FactCollector, net: string): void {
  const routes = readSystemTable(`${net}/route`).slice(1).filter((row) => row.length >= 11).map(ipv4Route);
  const gateways = routes.filter((route) => route.active_default_gateway).sort((a, b) => a.metric - b.metric);
  for (const { gateway } of gateways) {
    found.addClass(`ipv4_gw_${gateway}`, [
      "inventory",
      "networking",
      "/proc",
      FROM_AGENT,
      "attribute_name=none",
      "procfs",
    ]);
  }
  const lazily = (name: string, read: () => object) =>
    found.set(name, () => toJson(read()) as JsonObject, TAGS);
  lazily("inet", () => ({
    stats: protocolCounters(net),
    routes,
    default_gateway: gateways[0]?.gateway,
    default_route: gateways[0],
  }));
  lazily("inet6", () => inet6(net));
  lazily("interfaces_data", () => deviceCounters(net));
}
