import { Failure } from "../base/errors.ts";
import { formatAddress, ipv4Bytes, ipv6Bytes } from "../base/ip_address.ts";
import { definePromiseType } from "../evaluator/promise_type.ts";
import { addAddress, prefixLengthOf, readNetworkInterfaces } from "../host/network_interfaces.ts";
import { body, converted, text } from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";

interface Address {
  readonly address: string;
  readonly prefixLength: number | undefined;
}

function parseAddress(written: string, family: "IPv4" | "IPv6"): Address {
  const [, host = "", prefix] = /^([^/]*)(?:\/(\d+))?$/.exec(written) ?? [];
  const bytes = family === "IPv4" ? ipv4Bytes(host) : ipv6Bytes(host);
  const prefixLength = prefix === undefined ? undefined : Number(prefix);
  if (bytes && (prefixLength ?? 0) <= bytes.length * 8) {
    return { address: formatAddress(bytes), prefixLength };
  }
  throw new Failure(`'${written}' is not an ${family} address with an optional /prefix`);
}

function parseNetmask(written: string): number {
  const { address } = parseAddress(written, "IPv4");
  const bits = address.split(".").map((octet) => Number(octet).toString(2).padStart(8, "0")).join("");
  if (bits.includes("01")) throw new Failure(`'${written}' is not a netmask such as 255.255.254.0`);
  return prefixLengthOf(address);
}

function hasAddress(device: string, { address, prefixLength }: Address): boolean {
  return readNetworkInterfaces().addresses.some((had) =>
    had.label.split(":")[0] === device && had.address === address &&
    had.prefixLength === (prefixLength ?? had.prefixLength)
  );
}

const tcpIpBody = defineBody({
  name: "tcp_ip",
  doc: "Addresses that a network interface has. Its other addresses are left alone.",
  origin: "manual",
  attributes: {
    ipv4_address: converted(
      text("An IPv4 address, with or without a `/prefix`."),
      (written) => parseAddress(written, "IPv4"),
    ),
    ipv4_netmask: converted(text("The netmask, for an `ipv4_address` without a prefix."), parseNetmask),
    ipv6_address: converted(
      text("An IPv6 address, with or without a `/prefix`."),
      (written) => parseAddress(written, "IPv6"),
    ),
  },
});

export const interfaces = definePromiseType({
  name: "interfaces",
  doc: "Gives addresses to a network interface, until the next boot. The promiser is the device.",
  origin: "manual",
  attributes: { tcp_ip: body(tcpIpBody) },
  waitsForVariables: "in-attributes-too",
  *check(
    { promiser: device, attrs: { tcp_ip: { ipv4_address: ipv4, ipv4_netmask, ipv6_address: ipv6 } = {} } },
  ) {
    if (ipv4_netmask !== undefined && !ipv4) {
      throw new Failure(`The ipv4_netmask of '${device}' has no ipv4_address`);
    }
    if (!readNetworkInterfaces().devices.some(({ name }) => name === device)) {
      throw new Failure(`There is no network interface '${device}'`);
    }

    for (const wanted of [ipv4 && { ...ipv4, prefixLength: ipv4.prefixLength ?? ipv4_netmask }, ipv6]) {
      if (!wanted) continue;
      const { address, prefixLength } = wanted;
      if (hasAddress(device, wanted)) continue;
      const after = prefixLength === undefined ? address : `${address}/${prefixLength}`;
      yield {
        kind: "add-address",
        target: device,
        after,
        intent: `add address ${after} to interface '${device}'`,
        done: `Added address ${after} to interface '${device}'`,
        apply: (host) => addAddress(host.commands, device, after),
        shortfall: () => hasAddress(device, wanted) ? undefined : "the interface does not have it",
      };
    }
  },
});
