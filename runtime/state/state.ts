import { onDemand } from "../base/on_demand.ts";
import type { DatabaseSync, StatementSync } from "node:sqlite";
import defer * as sqlite from "node:sqlite";
import { encodeText } from "../base/bytes.ts";
import { Failure, messageOf } from "../base/errors.ts";
import { dirname, resolvePath } from "../base/paths.ts";
import { openFileSystem } from "../host/files/open.ts";
import { requireWritable } from "../host/files/portable/attempt.ts";
import { withoutLinks } from "../host/files/without_links.ts";
import { currentDirectory } from "../host/self/working_directory.ts";
import { isSandboxed } from "../host/supervisor.ts";
import type { SqlValue, StateAccess, StateReader } from "./access.ts";
import { DatabaseClaim } from "./database_claim.ts";
import { copyToMemory } from "./database_copies.ts";
import { DATABASE_PARTS, DatabaseFiles, inodeOf } from "./database_files.ts";
import { formerDatabasesIn } from "./import/former_databases.ts";
import { Inheritance } from "./import/inheritance.ts";
import { MIGRATIONS } from "./migrations.ts";
import { textPath } from "./text_path.ts";

export interface StateOptions {
  /** A dry run reads the state, and its writes are dropped. */
  readonly readOnly?: boolean;
  readonly warn?: (message: string) => void;
  readonly inform?: (message: string) => void;
  readonly migrations?: readonly string[];
  /** How long to wait for another writer. */
  readonly busyWaitMs?: number;
}

/** Another program held the database for longer than the wait. */
export class StateBusy extends Failure {}

export type { SqlValue, StateReader };

const BUSY_WAIT_MS = 30_000;
const NO_ROOM = /disk is full|disk I\/O error|unable to open database/i;
const BUSY = /locked|busy/i;
const FILES_CHECK_MS = 100;
const DAMAGE = /not a database|malformed|corrupt/i;

/** The host's memory between runs: one SQLite file, opened on first use. Text columns hold byte strings. */
export class State implements StateAccess {
  private database: DatabaseSync | undefined;
  private readonly statements = new Map<string, StatementSync>();
  private inTransaction = false;
  /**
   * There was no room for the file through which readers share the log. SQLite can do without it under an
   * exclusive lock, so the database is then closed after each use.
   */
  private isCramped = false;
  /** The path for Deno, once the database has been opened. */
  private file = "";
  /** Tells the file that was opened from a new one that another agent has put in its place. */
  private openedInode: number | null | undefined;
  private claim: DatabaseClaim | undefined;
  private files: DatabaseFiles | undefined;
  private filesSeenAt = 0;
  /** Null once it is known that CFEngine has left nothing here. */
  private inheritance: Inheritance | null | undefined;
  readOnly: boolean;

  constructor(readonly path: string, private readonly options: StateOptions = {}) {
    this.readOnly = options.readOnly ?? false;
  }

  all<Row>(sql: string, ...parameters: SqlValue[]): Row[] {
    return this.guarded(() => (this.query(sql)?.all(...parameters) ?? []) as Row[]);
  }

  get<Row>(sql: string, ...parameters: SqlValue[]): Row | undefined {
    return this.guarded(() => this.query(sql)?.get(...parameters) as Row | undefined);
  }

  run(sql: string, ...parameters: SqlValue[]): void {
    if (!this.readOnly) this.guarded(() => this.prepared(sql).run(...parameters));
  }

  /** Other agents wait while `work` runs, so keep it to database calls. It may be run a second time. */
  transaction<Result>(work: () => Result): Result {
    if (this.readOnly || this.inTransaction) return work();
    return this.guarded(() => {
      this.inTransaction = true;
      try {
        return atomically(this.open(), work);
      } finally {
        this.inTransaction = false;
      }
    });
  }

  /** Takes CFEngine's records over for good, as the first write would. */
  moveIn(): void {
    if (!this.readOnly && !this.exists() && this.inherited()) this.guarded(() => this.open());
  }

  close(): void {
    this.inheritance?.closePreview();
    this.mendFiles();
    this.disconnect();
  }

  private disconnect(): void {
    const { database, claim } = this;
    this.statements.clear();
    this.database = this.claim = this.files = undefined;
    if (claim) claim.releaseFor(() => database?.close());
    else database?.close();
  }

  /** Once its files have been removed or replaced, the open database is the only copy, and nobody else sees it. */
  private mendFiles(): void {
    this.filesSeenAt = performance.now();
    if (!this.database || this.readOnly || (this.files?.areInPlace() ?? true)) return;
    const displaced =
      `Files of the state database '${this.path}' were removed or replaced while it was in use`;
    try {
      if (this.files) this.requireReach(encodeText(this.files.file));
      if (this.files?.restoreFrom(this.database)) {
        this.options.warn?.(`${displaced}; it has been written anew`);
      }
    } catch (error) {
      this.options.warn?.(`${displaced}, and it cannot be written anew: ${encodeText(messageOf(error))}`);
    }
    this.disconnect();
  }

  private exists(): boolean {
    if (this.database) return true;
    try {
      return (openFileSystem().stat(this.path)?.size ?? 0) > 0;
    } catch {
      return false;
    }
  }

  private query(sql: string): StatementSync | undefined {
    return this.exists() ? this.prepared(sql) : this.inherited()?.previewed(sql);
  }

  private inherited(): Inheritance | null {
    if (this.inheritance !== undefined) return this.inheritance;
    const files = openFileSystem(), folder = dirname(this.path), names = formerDatabasesIn(files, folder);
    if (names.length === 0) return this.inheritance = null;
    const openEmpty = () => this.emptyDatabase();
    return this.inheritance = new (onDemand(Inheritance))({
      files,
      folder,
      names,
      openEmpty,
      warn: this.options.warn,
    });
  }

  private emptyDatabase(): DatabaseSync {
    const database = new sqlite.DatabaseSync(":memory:");
    migrate(database, this.options.migrations ?? onDemand(MIGRATIONS), this.path);
    return database;
  }

  private takeOver(database: DatabaseSync): void {
    const subjects = this.inherited()?.fill(database) ?? [];
    if (subjects.length > 0 && !this.readOnly) {
      this.options.inform?.(`Taking over CFEngine's ${subjects.join(", ")}`);
    }
  }

  private prepared(sql: string): StatementSync {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, statement = this.open().prepare(sql));
    return statement;
  }

  /** SQLite follows links, and Deno judges only the path as it is spelled. Policy may put one in at any time. */
  private requireReach(path = this.path): void {
    if (!isSandboxed()) return;
    onDemand(requireWritable)(
      onDemand(withoutLinks)(openFileSystem(), resolvePath(currentDirectory(), path)),
    );
  }

  private open(): DatabaseSync {
    if (this.database) return this.database;
    this.requireReach();
    this.file = textPath(this.path);
    if (!this.exists()) {
      Deno.mkdirSync(this.file.slice(0, this.file.lastIndexOf("/") + 1), { recursive: true, mode: 0o700 });
      Deno.openSync(this.file, { create: true, write: true, mode: 0o600 }).close();
    }
    this.openedInode = inodeOf(this.file);
    const migrations = this.options.migrations ?? onDemand(MIGRATIONS);
    const { busyWaitMs = BUSY_WAIT_MS } = this.options;
    let database = new sqlite.DatabaseSync(this.file);
    try {
      if (this.isCramped) database.exec("PRAGMA locking_mode = EXCLUSIVE");
      database.exec(`PRAGMA busy_timeout = ${busyWaitMs}; PRAGMA synchronous = NORMAL`);
      // A dry run must not lock the older release out.
      if (this.readOnly && formatOf(database) < migrations.length) {
        database = onDemand(copyToMemory)(database);
      } else if (formatOf(database) < migrations.length) useWriteAheadLog(database, busyWaitMs);
      migrate(database, migrations, this.path, () => this.takeOver(database));
      this.watchFiles(database);
    } catch (error) {
      database.close();
      throw error;
    }
    return this.database = database;
  }

  private watchFiles(database: DatabaseSync): void {
    // SQLite keeps its log beside the file that a link leads to. A copy in memory has no log.
    const location = database.location();
    if (!location) return;
    const files = new DatabaseFiles(location.includes("\ufffd") ? this.file : location);
    if (!files.hasLog()) return;
    this.files = files;
    this.claim = new DatabaseClaim(encodeText(files.file));
  }

  /** Tries once more on an empty database if this one turns out to be damaged. */
  private guarded<Result>(work: () => Result, mayRecover = true): Result {
    try {
      if (!this.inTransaction && performance.now() - this.filesSeenAt > FILES_CHECK_MS) this.mendFiles();
      return work();
    } catch (error) {
      if (error instanceof Failure || this.inTransaction) throw error;
      const cause = encodeText(messageOf(error));
      if (!this.database && !this.isCramped && NO_ROOM.test(cause)) {
        this.isCramped = true;
        return this.guarded(work, mayRecover);
      }
      if (!mayRecover || !DAMAGE.test(cause)) {
        const message = `The state database '${this.path}' cannot be used: ${cause}`;
        throw BUSY.test(cause) ? new StateBusy(message) : new Failure(message);
      }
      this.setAside(cause);
      return this.guarded(work, false);
    } finally {
      if (this.isCramped && !this.inTransaction) this.close();
    }
  }

  private setAside(cause: string): void {
    this.disconnect();
    const damaged = `The state database '${this.path}' is damaged (${cause})`;
    if (this.readOnly) {
      this.database = this.emptyDatabase();
      this.options.warn?.(`${damaged}; going on without it, and without the tripwire's baseline`);
      return;
    }
    if (inodeOf(this.file) !== this.openedInode) return;
    this.requireReach();
    const suffix = `.damaged-${Date.now()}`;
    for (const part of DATABASE_PARTS) {
      try {
        Deno.renameSync(this.file + part, this.file + suffix + part);
      } catch { /* Absent, or another agent has just moved it. */ }
    }
    this.options.warn?.(
      `${damaged} and was set aside as '${this.path}${suffix}'. ` +
        "The tripwire's baseline was lost, as were locks and persistent classes",
    );
  }
}

function atomically<Result>(database: DatabaseSync, work: () => Result): Result {
  database.exec("BEGIN IMMEDIATE");
  try {
    const result = work();
    database.exec("COMMIT");
    return result;
  } catch (error) {
    if (database.isTransaction) database.exec("ROLLBACK");
    throw error;
  }
}

/** SQLite does not wait for its lock when it changes the journal, so agents starting together retry here. */
function useWriteAheadLog(database: DatabaseSync, busyWaitMs: number): void {
  for (const deadline = Date.now() + busyWaitMs;;) {
    try {
      return database.exec("PRAGMA journal_mode = WAL");
    } catch (error) {
      if (!BUSY.test(messageOf(error)) || Date.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5 + Math.random() * 20);
    }
  }
}

function formatOf(database: DatabaseSync): number {
  return Number(database.prepare("PRAGMA user_version").get()?.user_version);
}

function migrate(
  database: DatabaseSync,
  migrations: readonly string[],
  path: string,
  fillNew?: () => void,
): void {
  if (formatOf(database) === migrations.length) return;
  atomically(database, () => {
    const found = formatOf(database);
    if (found > migrations.length) {
      throw new Failure(
        `The state database '${path}' has format ${found}, and this release knows up to ${migrations.length}`,
      );
    }
    for (const step of migrations.slice(found)) database.exec(step);
    if (found === 0) fillNew?.();
    database.exec(`PRAGMA user_version = ${migrations.length}`);
  });
}
