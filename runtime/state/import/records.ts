/** CFEngine's records, as the files of 3.21, 3.24 and 3.27 show them. Most keys and texts end in a NUL. */
import { DIGEST_BYTES, type HashAlgorithm } from "../../../wasm-core/hash_module.ts";
import { fromBytes } from "../../base/bytes.ts";
import { basename, dirname, resolvePath } from "../../base/paths.ts";
import { type FileKey, storeHash, storeListing, storeStatus } from "../file_hashes.ts";
import { restorePeer } from "../last_seen.ts";
import { storeClass } from "../persistent_classes.ts";
import type { StateWriter } from "../access.ts";
import type { FormerDatabase } from "./former_databases.ts";
import { inheritLock } from "./inherited_locks.ts";
import { type LmdbRecord, uint64At, viewOf } from "./lmdb.ts";

export interface Importer {
  /** For messages. */
  readonly subject: string;
  /** Finds the names of the tables that it fills. */
  readonly tables: RegExp;
  /** A record of an unknown shape is passed over. */
  store(state: StateWriter, records: Iterable<LmdbRecord>): void;
}

function textOf(terminated: string): string {
  return terminated.split("\0", 1)[0];
}

/** The end and the timer's policy, of four bytes each, then the tags. */
function storeClasses(state: StateWriter, records: Iterable<LmdbRecord>): void {
  for (const [key, value] of records) {
    if (value.length < 8) continue;
    const tags = textOf(fromBytes(value.subarray(8))).split(",").filter(Boolean);
    storeClass(state, { name: textOf(key), expiresAt: viewOf(value).getUint32(0, true), tags });
  }
}

/** last.BUNDLE.TYPE.ATTRIBUTES.-HOST.OPERAND_SUM_DIGEST, whose value is a process id and then the time. */
function storeLocks(state: StateWriter, records: Iterable<LmdbRecord>): void {
  for (const [key, value] of records) {
    const [, bundle, type, operand] = /^last\.(\w+)\.(\w+)\..*\.(\w*)_\d+_(?:MD5|SHA)=\w+\0$/s.exec(key) ??
      [];
    if (bundle === undefined || value.length < 16) continue;
    inheritLock(state, { bundle, type }, operand, uint64At(viewOf(value), 8));
  }
}

/**
 * `k` and a key's digest give its address, and sort before `qi` and `qo` with the digest, which give the time and
 * four statistics of the gaps: the last, the mean, the variance and the trend. 3.27 puts eight bytes before them.
 */
function storePeers(state: StateWriter, records: Iterable<LmdbRecord>): void {
  const addresses = new Map<string, string>();
  for (const [key, value] of records) {
    const [, kind, digest] = /^(k|qi|qo)(.+)\0$/.exec(key) ?? [];
    if (kind === "k") addresses.set(digest, textOf(fromBytes(value)));
    const address = addresses.get(digest);
    if (kind === "k" || address === undefined || (value.length !== 40 && value.length !== 48)) continue;
    const view = viewOf(value.subarray(-40));
    restorePeer(state, {
      digest,
      direction: kind === "qi" ? "incoming" : "outgoing",
      address,
      seenAt: uint64At(view, 0),
      meanGap: view.getFloat64(16, true) || 0,
      gapVariance: view.getFloat64(24, true) || 0,
    });
  }
}

/** By the size of `struct stat`, which differs between x86-64 and arm64: where its mode, owner and group are. */
const MODE_OFFSETS = new Map([[144, { mode: 24, uid: 28, gid: 32 }], [128, { mode: 16, uid: 24, gid: 28 }]]);

function keyOfFile(path: string): FileKey {
  const plain = resolvePath("/", path);
  return { directory: dirname(plain), name: basename(plain) };
}

function storeFileStatus(state: StateWriter, path: string, value: Uint8Array): void {
  const view = viewOf(value), offsets = MODE_OFFSETS.get(value.length);
  if (!offsets) return;
  storeStatus(state, keyOfFile(path), {
    device: uint64At(view, 0),
    inode: uint64At(view, 8),
    mode: view.getUint32(offsets.mode, true),
    uid: view.getUint32(offsets.uid, true),
    gid: view.getUint32(offsets.gid, true),
    mtime: Number(view.getBigInt64(88, true)),
  });
}

/** `D_` and a directory give its names, `S_` and a path its status, and `H`, an algorithm and a path its digest. */
function storeBaseline(state: StateWriter, records: Iterable<LmdbRecord>): void {
  for (const [key, value] of records) {
    const [, kind, algorithm, path] = /^(D_|S_|H\0(\w+)\0+)(\/[^\0]*)\0$/.exec(key) ?? [];
    if (kind === "D_") {
      storeListing(state, resolvePath("/", path), fromBytes(value).split("\0").filter(Boolean));
    } else if (kind === "S_") storeFileStatus(state, path, value);
    else if (Object.hasOwn(DIGEST_BYTES, algorithm)) {
      const digest = value.subarray(0, DIGEST_BYTES[algorithm as HashAlgorithm]);
      storeHash(state, keyOfFile(path), algorithm, digest.toHex());
    }
  }
}

export const IMPORTERS: Readonly<Record<FormerDatabase, Importer>> = {
  "cf_state.lmdb": { subject: "persistent classes", tables: /\bpersistent_classes\b/, store: storeClasses },
  "cf_lock.lmdb": { subject: "locks", tables: /\blocks\b/, store: storeLocks },
  "cf_lastseen.lmdb": { subject: "last-seen records", tables: /\blast_seen\b/, store: storePeers },
  "cf_changes.lmdb": {
    subject: "tripwire baseline",
    tables: /\bfile_(?:hashes|statuses|listings)\b/,
    store: storeBaseline,
  },
};
