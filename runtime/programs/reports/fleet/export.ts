/**
 * Sends a host's records to the fleet's database. The server remembers how far each host has got, in the same
 * transaction as the rows, so an outage, a restored backup or a second export loses and doubles nothing.
 */
import { digestOf } from "../../../../wasm-core/hash.ts";
import type { SqlParameter, SqlServer } from "../../../host/sql_server.ts";
import { readable } from "../../../base/readable.ts";
import { listFileChanges } from "../../../state/file_changes.ts";
import { listPeers } from "../../../state/last_seen.ts";
import { COUNTED_OUTCOMES, listRuns } from "../../../state/runs.ts";
import { type Reporter, systemFact } from "../reporter.ts";
import { prepareTables, timestamp } from "./schema.ts";

type Row = readonly [host: string, id: string, ...SqlParameter[]];

export interface Exported {
  readonly runs: number;
  readonly fileChanges: number;
  readonly peers: number;
}

interface Progress {
  readonly last_run: string | null;
  readonly last_file_change: string | null;
}

const UNLESS_KNOWN = "ON CONFLICT DO NOTHING";

function runRows({ state, hostName }: Reporter): Row[] {
  return listRuns(state).map((run) => {
    const { id, startedAt, seconds, policy, version, status } = run;
    const promises = JSON.stringify(
      run.promises,
      (_, value) => typeof value === "string" ? readable(value) : value,
    );
    const counts = COUNTED_OUTCOMES.map((outcome) => run[outcome]);
    return [hostName, id, timestamp(startedAt), seconds, policy, version, status, ...counts, promises];
  });
}

/** Diffs hold the content of files, and stay on the host. */
function fileChangeRows({ state, hostName }: Reporter): Row[] {
  const repeats = new Map<string, number>();
  return listFileChanges(state).map(({ at, handle, path, kind, detail }) => {
    const fields = [timestamp(at), handle, path, kind, detail];
    const digest = digestOf("sha256", fields.join("\0")).slice(0, 32);
    repeats.set(digest, (repeats.get(digest) ?? 0) + 1);
    return [hostName, `${digest}-${repeats.get(digest)}`, ...fields];
  });
}

function peerRows({ state, hostName }: Reporter): Row[] {
  return listPeers(state).map(({ digest, direction, address, seenAt, meanGap, gapVariance }) => [
    hostName,
    digest,
    direction,
    address,
    timestamp(seenAt),
    meanGap,
    Math.sqrt(gapVariance),
  ]);
}

/** All of them, if the host no longer has the one that was sent last. */
function after(rows: readonly Row[], lastSent: string | null): Row[] {
  return rows.slice(rows.findIndex(([, id]) => id === lastSent) + 1);
}

export async function exportRecords(server: SqlServer, reporter: Reporter): Promise<Exported> {
  const { context, hostName, now } = reporter;
  const [allRuns, allChanges, peers] = [runRows(reporter), fileChangeRows(reporter), peerRows(reporter)];
  await prepareTables(server);
  return await server.transaction(async () => {
    const [progress] = await server.query<Progress>(
      `INSERT INTO troth_hosts VALUES (?, ?, ?) ON CONFLICT (host)
       DO UPDATE SET key = excluded.key, exported_at = excluded.exported_at RETURNING last_run, last_file_change`,
      ...[hostName, systemFact(context, "key_digest"), timestamp(now)],
    );
    const [runs, changes] = [after(allRuns, progress.last_run), after(allChanges, progress.last_file_change)];
    await server.insert("troth_runs", runs, UNLESS_KNOWN);
    await server.insert("troth_file_changes", changes, UNLESS_KNOWN);
    await server.query("DELETE FROM troth_last_seen WHERE host = ?", hostName);
    await server.insert("troth_last_seen", peers);
    await server.query(
      "UPDATE troth_hosts SET last_run = ?, last_file_change = ? WHERE host = ?",
      ...[allRuns.at(-1)?.[1] ?? null, allChanges.at(-1)?.[1] ?? null, hostName],
    );
    return { runs: runs.length, fileChanges: changes.length, peers: peers.length };
  });
}
