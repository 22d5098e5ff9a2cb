/** Promise outcomes and observations in Prometheus's text format. */
import { readable } from "../../base/readable.ts";
import { listPeers } from "../../state/last_seen.ts";
import { listAnomalies, listObservables } from "../../state/observations.ts";
import { COUNTED_OUTCOMES, currentRuns, listRuns } from "../../state/runs.ts";
import type { Reporter } from "./reporter.ts";

type Sample = readonly [labels: Readonly<Record<string, string | number>>, value: number];

const FRESH_SECONDS = 3600;
const ALARM_SECONDS = 600;

function labelsText(labels: Sample[0]): string {
  const escaped = (value: string) => readable(value).replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n");
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${escaped(String(value))}"`);
  return pairs.length > 0 ? `{${pairs.join(",")}}` : "";
}

function gauge(name: string, help: string, samples: readonly Sample[]): string {
  // The format admits a set of labels only once.
  const values = new Map(samples.map(([labels, value]) => [labelsText(labels), value]));
  const lines = [...values].map(([labels, value]) => `troth_${name}${labels} ${value}\n`);
  return lines.length > 0
    ? `# HELP troth_${name} ${help}\n# TYPE troth_${name} gauge\n${lines.join("")}`
    : "";
}

function runGauges({ state }: Reporter): string[] {
  const runs = currentRuns(listRuns(state));
  const counts = runs.flatMap((run) =>
    COUNTED_OUTCOMES.map((outcome): Sample => [{ policy: run.policy, outcome }, run[outcome]])
  );
  const notKept = runs.flatMap(({ policy, promises }) =>
    promises.filter(({ outcome }) => outcome !== "repaired")
      .map((
        { outcome, bundle, type, promiser },
      ): Sample => [{ policy, bundle, promise_type: type, promiser, outcome }, 1])
  );
  return [
    gauge("run_promises", "Promises of the last run, by outcome.", counts),
    gauge(
      "run_completed",
      "1 unless the last run was aborted or its policy invalid.",
      runs.map(({ policy, status }) => [{ policy }, Number(status === "completed")]),
    ),
    gauge(
      "run_start_timestamp_seconds",
      "When the last run started.",
      runs.map(({ policy, startedAt }) => [{ policy }, startedAt]),
    ),
    gauge(
      "run_duration_seconds",
      "How long the last run took.",
      runs.map(({ policy, seconds }) => [{ policy }, seconds]),
    ),
    gauge("promise_not_kept", "The first promises that the last run did not keep.", notKept),
  ];
}

function monitorGauges({ state, now }: Reporter): string[] {
  const all = listObservables(state);
  const fresh = all.filter(({ seenAt }) => now - seenAt <= FRESH_SECONDS);
  const alarmed = new Set(
    listAnomalies(state, now).filter(({ at }) => now - at < ALARM_SECONDS).map(({ name }) => name),
  );
  const each = (field: "value" | "expected" | "deviation") =>
    fresh.map((one): Sample => [{ observable: one.name }, one[field]]);
  const lastSample: Sample[] = all.length > 0 ? [[{}, Math.max(...all.map(({ seenAt }) => seenAt))]] : [];
  return [
    gauge("observation_timestamp_seconds", "When cf-monitord last sampled.", lastSample),
    gauge("observation", "The last value of each observable.", each("value")),
    gauge("observation_expected", "Its mean for this time of the week.", each("expected")),
    gauge("observation_deviation", "Its standard deviation for this time of the week.", each("deviation")),
    gauge(
      "observation_anomaly",
      "1 if it had an anomaly in the last ten minutes.",
      fresh.map(({ name }) => [{ observable: name }, Number(alarmed.has(name))]),
    ),
  ];
}

export function prometheusText(reporter: Reporter): string {
  const peers = listPeers(reporter.state).map((
    { digest: key, address, direction, seenAt },
  ): Sample => [{ key, address, direction }, seenAt]);
  return [
    gauge("report_timestamp_seconds", "When these figures were written.", [[{}, reporter.now]]),
    ...runGauges(reporter),
    ...monitorGauges(reporter),
    gauge("peer_last_seen_timestamp_seconds", "When each peer was last in contact.", peers),
  ].join("");
}
