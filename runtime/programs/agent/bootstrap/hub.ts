/** Which hub a host follows, and whether it is that hub itself. */
import { encodeText, toBytes } from "../../../base/bytes.ts";
import { Failure } from "../../../base/errors.ts";
import { isIpAddress } from "../../../base/ip_address.ts";
import { joinPath } from "../../../base/paths.ts";
import type { Host } from "../../../host/host.ts";
import { readNetworkInterfaces } from "../../../host/network_interfaces.ts";
import { addressesOf } from "../../../host/resolver.ts";
import { parseEndpoint } from "../../../net/endpoint.ts";

export interface Hub {
  /** `HOST` or `HOST:PORT`, as given. */
  readonly name: string;
  readonly isThisHost: boolean;
  readonly isLoopback: boolean;
}

/** The content of each file of `recordPaths`; undefined for one that is absent. */
export type HubRecord = readonly (Uint8Array | undefined)[];

const BOOTSTRAP_ID_BYTES = 30;

export function findHub(name: string): Hub {
  if (name === ":avahi") throw new Failure("Troth does not look for hubs with Avahi: give the hub's address");
  const { host } = parseEndpoint(name);
  const addresses = addressesOf(host);
  if (addresses.length === 0) throw new Failure(`Could not resolve hostname '${host}', unable to bootstrap`);
  const own = readNetworkInterfaces().addresses.map(({ address }) => address);
  const isLoopback = addresses.every((address) => address.startsWith("127.") || address === "::1");
  // Debian gives the host's own name the address 127.0.1.1, which no interface has.
  const isOwnName = !isIpAddress(host) && host.split(".")[0] === encodeText(Deno.hostname()).split(".")[0];
  const isThisHost = addresses.some((address) => own.includes(address)) || (isOwnName && isLoopback);
  return { name, isThisHost, isLoopback };
}

function recordPaths({ directories }: Host): string[] {
  return [
    joinPath(directories.work, "policy_server.dat"),
    joinPath(directories.state, "am_policy_hub"),
    joinPath(directories.work, "bootstrap_id.dat"),
  ];
}

export function recordOf({ name, isThisHost }: Hub): HubRecord {
  const id = crypto.getRandomValues(new Uint8Array(BOOTSTRAP_ID_BYTES)).toBase64();
  return [toBytes(`${name}\n`), isThisHost ? new Uint8Array() : undefined, toBytes(`${id}\n`)];
}

export function readHubRecord(host: Host): HubRecord {
  return recordPaths(host).map((path) => host.files.stat(path) && host.files.readFile(path));
}

export function writeHubRecord(host: Host, record: HubRecord): void {
  recordPaths(host).forEach((path, index) => {
    const content = record[index];
    if (content) host.files.writeFile(path, content, 0o600);
    else if (host.files.lstat(path)) host.files.remove(path);
  });
}
