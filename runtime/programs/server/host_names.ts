import { loadLibrary } from "../../base/libraries.ts";
import type { HostName } from "./client.ts";

type Dns = typeof import("node:dns");

/** Looks up an address's name, and that name's addresses, without holding up the other clients. */
export async function lookUpName(address: string): Promise<HostName | undefined> {
  const dns = loadLibrary<Dns>("node:dns").promises;
  const text = (await dns.lookupService(address, 0).catch(() => undefined))?.hostname;
  // The name goes into paths, through $(connection.hostname).
  if (text === undefined || !/^\w[\w.-]*$/.test(text)) return undefined;
  const found = await dns.lookup(text, { all: true }).catch(() => []);
  return { text, confirmed: found.some((entry) => entry.address === address) };
}
