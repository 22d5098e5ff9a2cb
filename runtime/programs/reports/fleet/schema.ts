/** The tables that a fleet shares in PostgreSQL. */
import { Failure } from "../../../base/errors.ts";
import type { SqlServer } from "../../../host/sql_server.ts";

/** Entry N takes the tables from format N to format N + 1. A released entry never changes. */
const MIGRATIONS: readonly (readonly string[])[] = [[
  "CREATE TABLE troth_format (version integer NOT NULL)",
  "INSERT INTO troth_format VALUES (0)",
  `CREATE TABLE troth_hosts (
    host text PRIMARY KEY,
    key text NOT NULL,
    exported_at timestamptz NOT NULL,
    last_run text,
    last_file_change text
  )`,
  `CREATE TABLE troth_runs (
    host text NOT NULL REFERENCES troth_hosts ON DELETE CASCADE,
    id text NOT NULL,
    started_at timestamptz NOT NULL,
    seconds double precision NOT NULL,
    policy text NOT NULL,
    version text NOT NULL,
    status text NOT NULL,
    kept integer NOT NULL,
    repaired integer NOT NULL,
    warned integer NOT NULL,
    failed integer NOT NULL,
    promises jsonb NOT NULL,
    PRIMARY KEY (host, id)
  )`,
  "CREATE INDEX ON troth_runs (host, started_at)",
  `CREATE TABLE troth_file_changes (
    host text NOT NULL REFERENCES troth_hosts ON DELETE CASCADE,
    id text NOT NULL,
    at timestamptz NOT NULL,
    handle text NOT NULL,
    path text NOT NULL,
    kind text NOT NULL,
    detail text NOT NULL,
    PRIMARY KEY (host, id)
  )`,
  "CREATE INDEX ON troth_file_changes (host, at)",
  `CREATE TABLE troth_last_seen (
    host text NOT NULL REFERENCES troth_hosts ON DELETE CASCADE,
    key text NOT NULL,
    direction text NOT NULL,
    address text NOT NULL,
    seen_at timestamptz NOT NULL,
    mean_gap double precision NOT NULL,
    gap_sigma double precision NOT NULL,
    PRIMARY KEY (host, key, direction)
  )`,
  "CREATE INDEX ON troth_last_seen (key)",
]];

export function timestamp(seconds: number): string {
  return new Date(seconds * 1000).toISOString();
}

/** 0 before the first export. */
export async function formatOf(server: SqlServer): Promise<number> {
  // Not to_regclass, whose cache may not yet know of a table that another host has just made.
  const tables = await server.query(
    "SELECT 1 FROM pg_class WHERE relname = 'troth_format' AND pg_table_is_visible(oid)",
  );
  if (tables.length === 0) return 0;
  const [{ version }] = await server.query<{ version: number }>("SELECT version FROM troth_format");
  if (version <= MIGRATIONS.length) return version;
  throw new Failure(
    `The tables of ${server.label} have format ${version}, and this release knows up to ${MIGRATIONS.length}`,
  );
}

/** Needs the right to create tables only when they are missing or old. */
export async function prepareTables(server: SqlServer): Promise<void> {
  if (await formatOf(server) === MIGRATIONS.length) return;
  // Hosts that start together take turns.
  await server.query("SELECT pg_advisory_lock(hashtext('troth_format'))");
  await server.transaction(async () => {
    for (const statement of MIGRATIONS.slice(await formatOf(server)).flat()) await server.query(statement);
    await server.query("UPDATE troth_format SET version = ?", MIGRATIONS.length);
  });
  await server.query("SELECT pg_advisory_unlock(hashtext('troth_format'))");
}
