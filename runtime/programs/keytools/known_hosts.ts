/** What cf-key does with the peers that this host knows. */
import { Failure } from "../../base/errors.ts";
import { ctime } from "../../host/calendar.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import { addressesOf, nameOf } from "../../host/resolver.ts";
import { type KeyStore, readPublicKey } from "../../net/key_store.ts";
import { digestAt, forgetPeer, listPeers, recordContacts } from "../../state/last_seen.ts";
import type { State } from "../../state/state.ts";

const COLUMN_WIDTHS = [10, 40, 25, 26];

export function isDigest(text: string): boolean {
  return /^(?:MD5|SHA)=/.test(text);
}

/** The last-seen records as a table: of fixed columns, or with `tabs` of whole fields. */
export function hostTable(state: State, { tabs, numeric }: { tabs: boolean; numeric: boolean }): string[] {
  const rows = listPeers(state).map(({ direction, address, seenAt, digest }) => [
    direction === "incoming" ? "Incoming" : "Outgoing",
    address,
    (numeric ? undefined : nameOf(address)) ?? address,
    ctime(new Date(seenAt * 1000)),
    digest,
  ]);
  const fit = (cell: string, column: number) =>
    cell.slice(0, COLUMN_WIDTHS[column]).padEnd(COLUMN_WIDTHS[column]);
  const lines = [["Direction", "IP", "Name", "Last connection", "Key"], ...rows]
    .map((cells) => tabs ? cells.join("\t") : cells.map(fit).join(" "));
  return [...lines, `Total Entries: ${rows.length}`];
}

/** Trusts the key that `[[USER@]ADDRESS:]FILE` names. False when it names no address. */
export function trustKeyFile(files: FileReader, keys: KeyStore, state: State, argument: string): boolean {
  const [, user, address, path] = /^(?:(?:([^@]*)@)?(.*):)?(.*)$/s.exec(argument) ?? [];
  const key = readPublicKey(files, path);
  keys.trust(user || "root", key);
  if (!address) return false;
  const seenAt = Math.floor(Date.now() / 1000);
  recordContacts(state, [{ digest: key.digest, direction: "outgoing", address, seenAt }]);
  return true;
}

/** Removes the keys and records of a digest, address or host name. Returns how many of them there were. */
export function forgetHost(keys: KeyStore, state: State, host: string): number {
  const peers = listPeers(state);
  const addresses = isDigest(host)
    ? peers.filter(({ digest }) => digest === host).map(({ address }) => address)
    : [host, ...addressesOf(host)];
  const digests = isDigest(host) ? [host] : addresses.flatMap((address) => digestAt(state, address) ?? []);
  for (const digest of digests) forgetPeer(state, digest);
  const files = [...digests, ...addresses].reduce((count, name) => count + keys.forget(name), 0);
  return files + peers.filter(({ digest }) => digests.includes(digest)).length;
}

/** The public key file of a digest, address or host name. */
export function keyFileOf(keys: KeyStore, state: State, host: string): string {
  const names = isDigest(host)
    ? [host]
    : [host, ...addressesOf(host)].flatMap((address) => [digestAt(state, address) ?? [], address].flat());
  const [path] = names.flatMap((name) => keys.pathsOf(name));
  if (path === undefined) throw new Failure(`Unable to locate key for host '${host}'`);
  return path;
}
