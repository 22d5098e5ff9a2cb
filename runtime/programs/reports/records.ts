/** The reports about the agent's and the server's records. */
import { processStamp } from "../../host/processes/lock_holders.ts";
import { nameOf } from "../../host/resolver.ts";
import { listAudit } from "../../state/audit.ts";
import { listClassHistory } from "../../state/class_history.ts";
import { listStoredHashes } from "../../state/file_hashes.ts";
import { listPeers } from "../../state/last_seen.ts";
import { listLocks, type LockRecord } from "../../state/locks.ts";
import { listTimings } from "../../state/performance.ts";
import type { Reporter } from "./reporter.ts";
import { column, type Table } from "./table.ts";

const HOUR = 3600;

export function lastSeenTable({ state, now }: Reporter): Table {
  return {
    title: "Peers last seen",
    columns: [
      column("direction", "Direction", "pm", "word"),
      column("name", "Name", "hostname", "name"),
      column("address", "Address", "ip", "word"),
      column("time", "Last seen", "date", "time"),
      column("hours_since", "Hours since", "q", "number", 2),
      column("mean_gap_hours", "Mean gap", "expect", "number", 2),
      column("sigma_hours", "Sigma", "sigma", "number", 2),
      column("key", "Key", "ref", "word"),
    ],
    rows: listPeers(state).map(({ direction, address, seenAt, meanGap, gapVariance, digest }) => [
      direction === "outgoing" ? "+" : "-",
      nameOf(address) ?? address,
      address,
      seenAt,
      ...[now - seenAt, meanGap, Math.sqrt(gapVariance)].map((seconds) => seconds / HOUR),
      digest,
    ]),
  };
}

export function performanceTable({ state, now }: Reporter): Table {
  return {
    title: "Performance",
    columns: [
      column("minutes", "Minutes", "q", "number", 6),
      column("time", "Last run", "date", "time"),
      column("mean_minutes", "Mean", "expect", "number", 6),
      column("sigma_minutes", "Sigma", "sigma", "number", 6),
      column("promise", "Promise", "event", "name"),
    ],
    rows: listTimings(state, now).map((
      { seconds, at, mean, variance, name },
    ) => [seconds / 60, at, mean / 60, Math.sqrt(variance) / 60, name]),
  };
}

export function classesTable({ state, now }: Reporter): Table {
  return {
    title: "Classes",
    columns: [
      column("probability", "Probability", "expect", "number", 4),
      column("sigma", "Sigma", "sigma", "number", 4),
      column("name", "Class", "event", "name"),
      column("time", "Last seen", "date", "time"),
    ],
    rows: listClassHistory(state, now).map((
      { mean, variance, name, seenAt },
    ) => [mean, Math.sqrt(variance), name, seenAt]),
  };
}

export function hashesTable({ state }: Reporter): Table {
  return {
    title: "File hashes",
    columns: [column("path", "Path", "filename", "name"), column("digest", "Digest", "q", "prose")],
    rows: Array.from(
      listStoredHashes(state),
      ({ path, algorithm, digest }) => [path, `${algorithm.toUpperCase()}=${digest}`],
    ),
  };
}

function locksTable(title: string, locks: readonly LockRecord[]): Table {
  return {
    title,
    columns: [column("name", "Lock", "event", "name"), column("time", "Time", "date", "time")],
    rows: locks.map(({ label, heldSince, finishedAt }) => [label, heldSince ?? finishedAt]),
  };
}

export function allLocksTable({ state }: Reporter): Table {
  return locksTable("All locks", listLocks(state));
}

/** A lock whose holder has died stops nobody, so it is not active. */
export function activeLocksTable({ state }: Reporter): Table {
  const isActive = ({ holderPid, holderStarted }: LockRecord) =>
    holderPid !== null && processStamp(holderPid) === holderStarted;
  return locksTable("Active locks", listLocks(state).filter(isActive));
}

export function auditTable({ state }: Reporter): Table {
  return {
    title: "Audit",
    columns: [
      column("operation", "Operation", "event", "name"),
      column("time", "Time", "date", "time"),
      column("outcome", "Outcome", "q", "verdict"),
      column("comment", "Comment", "ref", "prose"),
      column("file", "Policy file", "filename", "prose"),
      column("version", "Version", "version", "word"),
      column("file_time", "File written", "date", "time"),
      column("line", "Line", "index", "number"),
    ],
    rows: listAudit(state).map((
      { operation, at, outcome, comment, file, version, fileDate, line },
    ) => [operation, at, outcome, comment, file, version, fileDate, line]),
  };
}
