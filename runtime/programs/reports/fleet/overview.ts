/** Which hosts of a fleet are failing, drifting or silent. */
import type { SqlServer } from "../../../host/sql_server.ts";
import { counted, renderPage, tiles } from "../../../output/page.ts";
import { COUNTED_OUTCOMES, currentRuns, type NotedPromise, type Run } from "../../../state/runs.ts";
import type { ReportSettings } from "../reporter.ts";
import { sum } from "../series.ts";
import { column, formatTable, type Table, tableMarkup } from "../table.ts";
import { dateAndTime, spanOf } from "../wording.ts";
import { formatOf, timestamp } from "./schema.ts";

/** From the most to the least urgent. */
const STATES = { failing: "bad", silent: "plain", drifting: "warn", ok: "good" } as const;

interface HostFacts {
  readonly host: string;
  readonly lastRunAt: number | null;
  /** When any other host last had contact with its key. */
  readonly heardAt: number | null;
  /** Files that its tripwire found changed in the last day. */
  readonly changedFiles: number;
}

export interface HostHealth extends HostFacts {
  readonly state: keyof typeof STATES;
  readonly reason: string;
  readonly runs: readonly Run[];
}

const DAY = 86_400;

const HOSTS = `SELECT host,
  (SELECT extract(epoch FROM max(started_at))::float8 FROM troth_runs r WHERE r.host = h.host) AS "lastRunAt",
  (SELECT extract(epoch FROM max(seen_at))::float8 FROM troth_last_seen s WHERE s.key = h.key AND s.host <> h.host) AS "heardAt",
  (SELECT count(DISTINCT path)::integer FROM troth_file_changes c WHERE c.host = h.host AND at > ?) AS "changedFiles"
  FROM troth_hosts h ORDER BY host`;

/** Enough of each host's last runs for `currentRuns` to choose from. */
const LAST_RUNS =
  `SELECT h.host, id, extract(epoch FROM started_at)::float8 AS "startedAt", seconds, policy, version,
  status, kept, repaired, warned, failed, promises::text FROM troth_hosts h, LATERAL (
    SELECT * FROM troth_runs r WHERE r.host = h.host AND (status <> 'completed' OR kept + repaired + warned + failed > 0)
    ORDER BY started_at DESC, id DESC LIMIT 30
  ) r ORDER BY started_at, id`;

function named(count: number, what: string, promises: readonly NotedPromise[]): string[] {
  if (count === 0) return [];
  const first = promises.at(0);
  return [
    `${count} ${what}${first ? `: ${first.type} '${first.promiser}'${count > 1 ? " and more" : ""}` : ""}`,
  ];
}

function failuresOf({ status, policy, failed, promises }: Run): string[] {
  if (status !== "completed") return [`${policy} ${status === "invalid" ? "is invalid" : "was aborted"}`];
  return named(
    failed,
    "failed",
    promises.filter(({ outcome }) => outcome !== "repaired" && outcome !== "warned"),
  );
}

function driftOf({ warned, repaired, promises }: Run): string[] {
  return [
    ...named(warned, "left unrepaired", promises.filter(({ outcome }) => outcome === "warned")),
    ...named(repaired, "repaired", promises.filter(({ outcome }) => outcome === "repaired")),
  ];
}

function silenceOf({ lastRunAt, heardAt }: HostFacts, now: number, silentAfter: number): string[] {
  if (lastRunAt !== null && now - lastRunAt <= silentAfter) return [];
  const heard = heardAt === null ? "" : `, though a peer heard it ${spanOf(now - heardAt)} ago`;
  const silence = lastRunAt === null ? "no run on record" : `no run for ${spanOf(now - lastRunAt)}`;
  return [silence + ((heardAt ?? 0) > now - silentAfter ? heard : "")];
}

function healthOf(facts: HostFacts, runs: readonly Run[], now: number, silentAfter: number): HostHealth {
  const changes = facts.changedFiles > 0
    ? [`${counted(facts.changedFiles, "watched file")} changed in the last day`]
    : [];
  const findings = [
    ["silent", silenceOf(facts, now, silentAfter)],
    ["failing", runs.flatMap(failuresOf)],
    ["drifting", [...runs.flatMap(driftOf), ...changes]],
  ] as const;
  const [state, reasons] = findings.find(([, reasons]) => reasons.length > 0) ?? ["ok", []];
  return { ...facts, runs, state, reason: reasons.join("; ") };
}

/** The most urgent first. */
export async function fleetHealth(
  server: SqlServer,
  now: number,
  silentAfter: number,
): Promise<HostHealth[]> {
  if (await formatOf(server) === 0) return [];
  const hosts = await server.query<HostFacts>(HOSTS, timestamp(now - DAY));
  const rows = await server.query<Omit<Run, "promises"> & { host: string; promises: string }>(LAST_RUNS);
  const runs = Map.groupBy(
    rows.map((row) => ({ ...row, promises: JSON.parse(row.promises) })),
    ({ host }) => host,
  );
  const rank = ({ state }: HostHealth) => Object.keys(STATES).indexOf(state);
  return hosts.map((facts) => healthOf(facts, currentRuns(runs.get(facts.host) ?? []), now, silentAfter))
    .sort((a, b) => rank(a) - rank(b));
}

function fleetTable(hosts: readonly HostHealth[]): Table {
  return {
    title: "Fleet",
    columns: [
      column("host", "Host", "hostname", "name"),
      column("state", "State", "state", "verdict"),
      column("last_run", "Last run", "date", "time"),
      ...COUNTED_OUTCOMES.map((outcome) =>
        column(outcome, outcome[0].toUpperCase() + outcome.slice(1), outcome, "number")
      ),
      column("reason", "Reason", "reason", "prose"),
    ],
    rows: hosts.map(({ host, state, lastRunAt, runs, reason }) => [
      host,
      state,
      lastRunAt,
      ...COUNTED_OUTCOMES.map((outcome) => sum(runs.map((run) => run[outcome]))),
      reason,
    ]),
  };
}

export function fleetReport(hosts: readonly HostHealth[], now: number, settings: ReportSettings): string {
  const table = fleetTable(hosts);
  const subtitle = `${counted(hosts.length, "host")} at ${dateAndTime(now)}`;
  if (settings.report_output !== "html") return formatTable(table, subtitle, settings);
  const counts = Object.entries(STATES).map(([name, tone]) =>
    [name, hosts.filter(({ state }) => state === name).length, tone] as const
  );
  return renderPage(
    { title: table.title, subtitle, body: [tiles(counts), tableMarkup(table, settings)] },
    settings,
  );
}
