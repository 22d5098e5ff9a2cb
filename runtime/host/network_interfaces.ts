/** The network interfaces and their addresses. */
import { linkedNodes } from "./c_arrays.ts";
import { canCallLibc, lazyLibc, readCString } from "./libc.ts";
import type { Commands } from "./processes/commands.ts";
import { runSystemTool } from "./processes/system_tool.ts";
import { readIpAddress } from "./socket_address.ts";
import { supervised } from "./supervisor.ts";
import { ifPermitted } from "./system_files.ts";

const libc = lazyLibc({
  getifaddrs: { parameters: ["buffer"], result: "i32" },
  freeifaddrs: { parameters: ["pointer"], result: "void" },
});

export interface NetworkDevice {
  readonly name: string;
  readonly mac: string | undefined;
}

export interface InterfaceAddress {
  /** The device's name, or an alias such as "eth0:1". */
  readonly label: string;
  readonly address: string;
  readonly prefixLength: number;
  /** Such as "up" and "loopback". */
  readonly flags: readonly string[];
}

export interface NetworkInterfaces {
  readonly devices: readonly NetworkDevice[];
  readonly addresses: readonly InterfaceAddress[];
}

const IFADDRS = { next: 0, name: 8, flags: 16, address: 24, netmask: 32 };
const AF_PACKET = 17;
const IP_TIMEOUT_SECONDS = 30;
const FLAG_BITS = Object.entries({
  up: 0x1,
  broadcast: 0x2,
  debug: 0x4,
  loopback: 0x8,
  pointopoint: 0x10,
  notrailers: 0x20,
  running: 0x40,
  noarp: 0x80,
  promisc: 0x100,
  allmulti: 0x200,
  multicast: 0x1000,
});

export function prefixLengthOf(netmask: string): number {
  const radix = netmask.includes(":") ? 16 : 10;
  return netmask.split(/[.:]/).map((part) => parseInt(part || "0", radix).toString(2)).join("").replaceAll(
    "0",
    "",
  )
    .length;
}

/** The Ethernet address in a `struct sockaddr_ll`. */
function readMac(link: Deno.UnsafePointerView): string | undefined {
  if (link.getUint8(11) !== 6) return undefined;
  return [12, 13, 14, 15, 16, 17].map((at) => link.getUint8(at).toString(16).padStart(2, "0")).join(":");
}

function readNatively(): NetworkInterfaces {
  const devices: NetworkDevice[] = [];
  const addresses: InterfaceAddress[] = [];
  const first = new BigUint64Array(1);
  if (libc().getifaddrs(first) < 0) return { devices, addresses };
  const list = Deno.UnsafePointer.create(first[0]);
  for (const node of linkedNodes(list, IFADDRS.next)) {
    const name = readCString(node.getPointer(IFADDRS.name));
    const pointer = node.getPointer(IFADDRS.address);
    const address = readIpAddress(pointer);
    if (address === undefined) {
      const link = pointer && new Deno.UnsafePointerView(pointer);
      devices.push({ name, mac: link?.getUint16(0) === AF_PACKET ? readMac(link) : undefined });
      continue;
    }
    const bits = node.getUint32(IFADDRS.flags);
    const flags = FLAG_BITS.filter(([, bit]) => bits & bit).map(([flag]) => flag);
    const prefixLength = prefixLengthOf(readIpAddress(node.getPointer(IFADDRS.netmask)) ?? "");
    addresses.push({ label: name, address, prefixLength, flags });
  }
  libc().freeifaddrs(list);
  return { devices, addresses };
}

/** Deno tells only of interfaces that have an address, and not their flags. */
function readPortably(): NetworkInterfaces {
  const all = ifPermitted(Deno.networkInterfaces) ?? [];
  return {
    devices: [...new Map(all.map(({ name, mac }) => [name, { name, mac }])).values()],
    addresses: all.map(({ name, address, netmask }) => (
      {
        label: name,
        address,
        prefixLength: prefixLengthOf(netmask),
        flags: name === "lo" ? ["up", "loopback"] : ["up"],
      }
    )),
  };
}

export interface InterfacesService {
  readNetworkInterfaces(): NetworkInterfaces;
}

export function readNetworkInterfaces(): NetworkInterfaces {
  if (canCallLibc()) return readNatively();
  return supervised<InterfacesService>("interfaces")?.readNetworkInterfaces() ?? readPortably();
}

export function addAddress(commands: Commands, device: string, address: string): void {
  runSystemTool(commands, ["ip", "address", "add", address, "dev", device], IP_TIMEOUT_SECONDS);
}
