/** Host names and addresses through the system's resolver; from /etc/hosts alone when libc cannot be called. */
import { linkedNodes, readCStrings } from "./c_arrays.ts";
import { canCallLibc, cString, cStringIn, lazyLibc, readCString } from "./libc.ts";
import { readIpAddress } from "./socket_address.ts";
import { readSystemTable } from "./system_files.ts";

const libc = lazyLibc({
  getaddrinfo: { parameters: ["buffer", "buffer", "buffer", "buffer"], result: "i32" },
  freeaddrinfo: { parameters: ["pointer"], result: "void" },
  getnameinfo: { parameters: ["pointer", "u32", "buffer", "u32", "buffer", "u32", "i32"], result: "i32" },
  gethostbyname: { parameters: ["buffer"], result: "pointer" },
});

const AI_NUMERICHOST = 4, NI_NAMEREQD = 8, SOCK_DGRAM = 2;
const ADDRINFO = { family: 4, length: 16, address: 24, next: 40 };

export interface SocketAddress {
  readonly family: number;
  readonly pointer: Deno.PointerValue;
  readonly length: number;
}

export interface HostNames {
  readonly canonical: string;
  readonly aliases: readonly string[];
}

/** Lends `use` the host's addresses, none when it is unknown. Needs FFI. */
export function withSocketAddresses<Result>(
  { host, port = 0, numeric = false }: { host: string; port?: number; numeric?: boolean },
  use: (addresses: SocketAddress[]) => Result,
): Result {
  const hints = new Int32Array(12);
  hints.set([numeric ? AI_NUMERICHOST : 0, 0, SOCK_DGRAM]);
  const found = new BigUint64Array(1);
  if (libc().getaddrinfo(cString(host), cString(String(port)), hints, found) !== 0) return use([]);
  const list = Deno.UnsafePointer.create(found[0]);
  try {
    return use(
      linkedNodes(list, ADDRINFO.next).map((node) => ({
        family: node.getInt32(ADDRINFO.family),
        pointer: node.getPointer(ADDRINFO.address),
        length: node.getUint32(ADDRINFO.length),
      })),
    );
  } finally {
    libc().freeaddrinfo(list);
  }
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

export function isIpAddress(text: string): boolean {
  return /^(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i.test(text);
}

/** The IPv4 and IPv6 addresses of a name or address, best first; none when it is unknown. */
export function addressesOf(host: string): string[] {
  if (!canCallLibc()) return isIpAddress(host) ? [host] : hostsEntries(host).map(({ address }) => address);
  return withSocketAddresses(
    { host },
    (all) => [...new Set(all.flatMap((one) => readIpAddress(one.pointer) ?? []))],
  );
}

/** The reverse lookup. Its answer is the word of whoever owns the address: confirm it before trusting it. */
export function nameOf(address: string): string | undefined {
  if (!canCallLibc()) return hostsFile().find((entry) => entry.address === address)?.names[0];
  return withSocketAddresses({ host: address, numeric: true }, ([first]) => {
    const name = new Uint8Array(1025);
    const found = first &&
      libc().getnameinfo(first.pointer, first.length, name, name.length, null, 0, NI_NAMEREQD) === 0;
    return found ? cStringIn(name) : undefined;
  });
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
