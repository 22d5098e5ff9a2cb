/** Host names and addresses through the system's resolver; from /etc/hosts alone when libc cannot be called. */
import { isIpAddress } from "../base/ip_address.ts";
import { linkedNodes, readCStrings } from "./c_arrays.ts";
import { canCallLibc, cString, cStringIn, lazyLibc, readCString } from "./libc.ts";
import { readIpAddress } from "./socket_address.ts";
import { readSystemTable } from "./system_files.ts";

const libc = lazyLibc({
  getaddrinfo: { parameters: ["buffer", "buffer", "buffer", "buffer"], result: "i32" },
  freeaddrinfo: { parameters: ["pointer"], result: "void" },
  gai_strerror: { parameters: ["i32"], result: "pointer" },
  getnameinfo: { parameters: ["buffer", "u32", "buffer", "u32", "buffer", "u32", "i32"], result: "i32" },
  gethostbyname: { parameters: ["buffer"], result: "pointer" },
});

const AI_NUMERICHOST = 4, NI_NUMERICHOST = 1, NI_NAMEREQD = 8, SOCK_STREAM = 1;
const ADDRINFO = { family: 4, length: 16, address: 24, next: 40 };

export interface SocketAddress {
  readonly family: number;
  /** A `struct sockaddr`. */
  readonly bytes: Uint8Array<ArrayBuffer>;
}

export interface AddressQuery {
  readonly host: string;
  readonly port?: number | string;
  /** Only addresses of this family; by default all. */
  readonly family?: number;
  /** The host is an address, so no name server is asked. */
  readonly numeric?: boolean;
}

export interface HostNames {
  readonly canonical: string;
  readonly aliases: readonly string[];
}

/** The host's addresses, best first; or none, and the resolver's reason. Needs FFI. */
export function lookUpAddresses(
  { host, port = 0, family = 0, numeric = false }: AddressQuery,
): { addresses: SocketAddress[]; reason?: string } {
  const hints = new Int32Array(12);
  // Naming a type of socket gives each address once; the address itself serves any type.
  hints.set([numeric ? AI_NUMERICHOST : 0, family, SOCK_STREAM]);
  const found = new BigUint64Array(1);
  const error = libc().getaddrinfo(cString(host), cString(String(port)), hints, found);
  if (error !== 0) return { addresses: [], reason: readCString(libc().gai_strerror(error)) };
  const list = Deno.UnsafePointer.create(found[0]);
  const addresses = linkedNodes(list, ADDRINFO.next).map((node) => {
    const bytes = new Uint8Array(new ArrayBuffer(node.getUint32(ADDRINFO.length)));
    Deno.UnsafePointerView.copyInto(node.getPointer(ADDRINFO.address)!, bytes);
    return { family: node.getInt32(ADDRINFO.family), bytes };
  });
  libc().freeaddrinfo(list);
  return { addresses };
}

function nameInfo({ bytes }: SocketAddress, flags: number): string | undefined {
  const name = new Uint8Array(1025);
  return libc().getnameinfo(bytes, bytes.length, name, name.length, null, 0, flags) === 0
    ? cStringIn(name)
    : undefined;
}

/** The address as the system spells it. */
export function numericText(address: SocketAddress): string {
  return nameInfo(address, NI_NUMERICHOST) ?? "";
}

function hostsFile(): { address: string; names: string[] }[] {
  return readSystemTable("/etc/hosts").map((fields) => {
    const comment = fields.findIndex((field) => field.startsWith("#"));
    return { address: fields[0], names: fields.slice(1, comment < 0 ? undefined : comment) };
  });
}

function hostsEntries(name: string): { address: string; names: string[] }[] {
  return hostsFile().filter(({ names }) => names.some((known) => known.toLowerCase() === name.toLowerCase()));
}

/** The IPv4 and IPv6 addresses of a name or address, best first; none when it is unknown. */
export function addressesOf(host: string): string[] {
  if (!canCallLibc()) return isIpAddress(host) ? [host] : hostsEntries(host).map(({ address }) => address);
  const { addresses } = lookUpAddresses({ host });
  return [...new Set(addresses.flatMap(({ bytes }) => readIpAddress(Deno.UnsafePointer.of(bytes)) ?? []))];
}

/** The reverse lookup. Its answer is the word of whoever owns the address: confirm it before trusting it. */
export function nameOf(address: string): string | undefined {
  if (!canCallLibc()) return hostsFile().find((entry) => entry.address === address)?.names[0];
  const [first] = lookUpAddresses({ host: address, numeric: true }).addresses;
  return first && nameInfo(first, NI_NAMEREQD);
}

export function namesOf(host: string): HostNames | undefined {
  if (!canCallLibc()) {
    const [canonical, ...aliases] = hostsEntries(host)[0]?.names ?? [];
    return canonical === undefined ? undefined : { canonical, aliases };
  }
  const entry = libc().gethostbyname(cString(host));
  if (entry === null) return undefined;
  const view = new Deno.UnsafePointerView(entry);
  return { canonical: readCString(view.getPointer(0)), aliases: readCStrings(view.getPointer(8)) };
}
