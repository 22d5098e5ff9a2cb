/** The tripwire's baseline. Rows are keyed by directory, so that a walk fetches each directory's in one go. */
import { joinPath } from "../base/paths.ts";
import type { StateReader, StateWriter } from "./access.ts";

const TABLES_OF_FILES = ["file_hashes", "file_statuses", "file_snapshots"];
const PAGE_ROWS = 5000;

export interface FileKey {
  /** Absolute, without `.` or doubled slashes. */
  readonly directory: string;
  readonly name: string;
}

export interface StoredHash extends FileKey {
  readonly path: string;
  readonly algorithm: string;
  /** In hexadecimal. */
  readonly digest: string;
}

export interface StoredStatus {
  /** With the bits of the file's type. */
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  readonly device: number;
  readonly inode: number;
  readonly mtime: number;
}

/** By directory, a page at a time; rows may be removed meanwhile. */
export function* listStoredHashes(state: StateReader): Generator<StoredHash> {
  for (let after = ["", "", ""];;) {
    const rows = state.all<Omit<StoredHash, "path">>(
      `SELECT * FROM file_hashes WHERE (directory, algorithm, name) > (?, ?, ?)
       ORDER BY directory, algorithm, name LIMIT ${PAGE_ROWS}`,
      ...after,
    );
    for (const row of rows) yield { ...row, path: joinPath(row.directory, row.name) };
    if (rows.length < PAGE_ROWS) return;
    const last = rows[PAGE_ROWS - 1];
    after = [last.directory, last.algorithm, last.name];
  }
}

export function findHash(
  state: StateReader,
  { directory, name }: FileKey,
  algorithm: string,
): string | undefined {
  const sql = "SELECT digest FROM file_hashes WHERE directory = ? AND algorithm = ? AND name = ?";
  return state.get<{ digest: string }>(sql, directory, algorithm, name)?.digest;
}

/** Bisecting a directory's sorted names costs less than hashing them for a map. */
export class StoredDigests {
  private readonly names: readonly string[];
  private readonly digests: readonly string[];

  constructor(names: string | null | undefined, digests: string | null | undefined) {
    this.names = names?.split("/") ?? [];
    this.digests = digests?.split("/") ?? [];
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  get(name: string): string | undefined {
    const { names } = this;
    let low = 0, high = names.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (names[middle] < name) low = middle + 1;
      else high = middle;
    }
    return names[low] === name ? this.digests[low] : undefined;
  }
}

export interface DirectoryBaseline {
  /** The names that searches have selected there; undefined if none has been there. */
  readonly listing: readonly string[] | undefined;
  /** For each algorithm, by name. */
  readonly digests: readonly StoredDigests[];
}

/** A few texts are several times cheaper to fetch than many rows, and no name holds a slash. */
const BASELINE_QUERY = `SELECT (SELECT names FROM file_listings WHERE directory = ?1) AS listing,
  group_concat(name, '/') AS names, group_concat(digest, '/') AS digests
  FROM (SELECT name, digest FROM file_hashes WHERE directory = ?1 AND algorithm = ?2 ORDER BY name)`;

export function baselineOf(
  state: StateReader,
  directory: string,
  algorithms: readonly string[],
): DirectoryBaseline {
  type Row = Record<"listing" | "names" | "digests", string | null>;
  const read = (algorithm: string) => state.get<Row>(BASELINE_QUERY, directory, algorithm);
  const rows = algorithms.map(read), listing = (rows[0] ?? read(""))?.listing;
  return {
    listing: listing === "" ? [] : listing?.split("/"),
    digests: rows.map((row) => new StoredDigests(row?.names, row?.digests)),
  };
}

/** Whether the baseline has at least `count` digests of files in the directory and below it. */
export function hasHashesBelow(state: StateReader, directory: string, count: number): boolean {
  const inside = joinPath(directory, "");
  // "0" is the character after "/".
  const sql =
    `SELECT 1 FROM file_hashes WHERE directory = ? OR (directory > ? AND directory < ?) LIMIT 1 OFFSET ?`;
  return state.get(sql, directory, inside, `${inside.slice(0, -1)}0`, count - 1) !== undefined;
}

export function storeHash(
  state: StateWriter,
  { directory, name }: FileKey,
  algorithm: string,
  digest: string | undefined,
): void {
  const key = [directory, algorithm, name];
  if (digest !== undefined) state.run("REPLACE INTO file_hashes VALUES (?, ?, ?, ?)", ...key, digest);
  else state.run("DELETE FROM file_hashes WHERE directory = ? AND algorithm = ? AND name = ?", ...key);
}

export function findStatus(state: StateReader, { directory, name }: FileKey): StoredStatus | undefined {
  const sql =
    "SELECT mode, uid, gid, device, inode, mtime FROM file_statuses WHERE directory = ? AND name = ?";
  return state.get<StoredStatus>(sql, directory, name);
}

export function statusesIn(state: StateReader, directory: string): Map<string, StoredStatus> {
  const sql = "SELECT name, mode, uid, gid, device, inode, mtime FROM file_statuses WHERE directory = ?";
  return new Map(state.all<StoredStatus & { name: string }>(sql, directory).map((row) => [row.name, row]));
}

export function storeStatus(state: StateWriter, { directory, name }: FileKey, status: StoredStatus): void {
  const { mode, uid, gid, device, inode, mtime } = status;
  state.run(
    "REPLACE INTO file_statuses VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    directory,
    name,
    mode,
    uid,
    gid,
    device,
    inode,
    mtime,
  );
}

export function storeListing(state: StateWriter, directory: string, names: readonly string[]): void {
  state.run("REPLACE INTO file_listings VALUES (?, ?)", directory, names.join("/"));
}

/** The content that the next diff starts from. */
export function findSnapshot(state: StateReader, { directory, name }: FileKey): Uint8Array | undefined {
  const sql = "SELECT content FROM file_snapshots WHERE directory = ? AND name = ?";
  return state.get<{ content: Uint8Array }>(sql, directory, name)?.content;
}

export function storeSnapshot(
  state: StateWriter,
  { directory, name }: FileKey,
  content: Uint8Array | undefined,
): void {
  if (!content) state.run("DELETE FROM file_snapshots WHERE directory = ? AND name = ?", directory, name);
  // An empty array is bound as NULL.
  else state.run("REPLACE INTO file_snapshots VALUES (?, ?, coalesce(?, x''))", directory, name, content);
}

/** Drops all that is known of a file or, with all below it, of a directory. */
export function forgetFile(state: StateWriter, { directory, name }: FileKey): void {
  const path = joinPath(directory, name);
  for (const table of TABLES_OF_FILES) {
    // Naming every algorithm lets the key be used.
    const algorithms = table === "file_hashes"
      ? "AND algorithm IN ('md5', 'sha1', 'sha224', 'sha256', 'sha384', 'sha512')"
      : "";
    state.run(`DELETE FROM ${table} WHERE directory = ? ${algorithms} AND name = ?`, directory, name);
  }
  for (const table of [...TABLES_OF_FILES, "file_listings"]) {
    // "0" is the character after "/".
    const sql = `DELETE FROM ${table} WHERE directory = ? OR (directory > ? AND directory < ?)`;
    state.run(sql, path, `${path}/`, `${path}0`);
  }
}
