/** Learns from a sample, stores it, and gives the classes and variables that follow from it. */
import type { Measurement } from "../../promises/measurements/measurements.ts";
import type { Findings } from "../../state/env_data.ts";
import {
  countInHistogram,
  findSlot,
  listObservables,
  listReadings,
  type Observable,
  recordAnomaly,
  saveObservable,
  saveReading,
  saveSlot,
} from "../../state/observations.ts";
import { entropyOf, offerPeak, type Sources } from "../../state/peaks.ts";
import { persistClass } from "../../state/persistent_classes.ts";
import type { State } from "../../state/state.ts";
import { CATALOGUE, type Description } from "./catalogue.ts";
import { deviationOf, learn, type Learner } from "./learning.ts";
import type { Sample } from "./sample.ts";
import { slotAt, TIMELESS_SLOT, WEEK_SECONDS, weekdayOf } from "./week.ts";

export interface ObserveOptions extends Learner {
  readonly histograms: boolean;
}

interface Figure extends Description {
  readonly name: string;
  readonly value: number;
  readonly slot: number;
}

const ALARM = /_(dev2|anomaly|microanomaly|ldt)$/;
const ALARM_SECONDS = 600;

/** Such a class outlasts its sample, so that an agent that runs every five minutes cannot miss it. */
export function isAlarm(className: string): boolean {
  return ALARM.test(className);
}

function isLearned({ history }: Measurement): boolean {
  return history === "weekly" || history === "scalar";
}

function figuresOf(sample: Sample, measurements: readonly Measurement[], slot: number): Figure[] {
  const builtIn = [...CATALOGUE].map(([name, about]) => ({
    ...about,
    name,
    value: sample.values.get(name) ?? NaN,
    slot,
  }));
  const measured = measurements.filter(isLearned).map(({ name, units, description, reading, history }) => ({
    name,
    units,
    description,
    value: Number(reading),
    slot: history === "weekly" ? slot : TIMELESS_SLOT,
  }));
  return [...builtIn, ...measured].filter(({ value }) => Number.isFinite(value * value));
}

/** Gives the figure's classes, and leaves its new state in `observables`. */
function observeFigure(
  state: State,
  { name, value, slot, units, description }: Figure,
  observables: Map<string, Observable>,
  options: ObserveOptions,
  now: number,
): string[] {
  const known = findSlot(state, slot, name);
  const { weekly, memory, verdicts, bin } = learn(value, known, observables.get(name)?.memory, options);
  const deviation = deviationOf(weekly, memory.local);
  const observable = {
    name,
    units,
    description,
    seenAt: now,
    value,
    expected: weekly.mean,
    deviation,
    memory,
  };
  observables.set(name, observable);
  saveObservable(state, observable);
  saveSlot(state, { slot, name, seenAt: now, value, ...weekly });
  if (options.histograms && bin !== undefined) countInHistogram(state, weekdayOf(slotAt(now)), name, bin);
  if (known && verdicts.some((verdict) => verdict.endsWith("_anomaly"))) {
    recordAnomaly(state, { at: now, name, value, expected: known.mean });
  }
  return verdicts.map((verdict) => `${name}_${verdict}`);
}

function entropyClass(name: string, sources: Sources): string {
  const entropy = entropyOf(sources);
  return `entropy_${name}_${entropy > 0.9 ? "high" : entropy < 0.2 ? "low" : "medium"}`;
}

/** As in 3.21, a built-in observable that cannot be seen is 0. A measurement keeps its value for a week. */
function learnedVariables(observables: ReadonlyMap<string, Observable>, now: number): [string, string][] {
  const current = [...observables.values()].filter(({ name, seenAt }) =>
    CATALOGUE.has(name) ? seenAt === now : seenAt > now - WEEK_SECONDS
  );
  const unseen = [...CATALOGUE.keys()].map((name) => ({ name, value: 0, expected: 0, deviation: 0 }));
  return [...unseen, ...current].flatMap(({ name, value, expected, deviation }) => [
    [`value_${name}`, value.toFixed(2)],
    [`av_${name}`, expected.toFixed(2)],
    [`dev_${name}`, deviation.toFixed(2)],
  ]);
}

export function observe(
  state: State,
  sample: Sample,
  measurements: readonly Measurement[],
  options: ObserveOptions,
  now: number,
): Findings {
  return state.transaction(() => {
    const observables = new Map(listObservables(state).map((observable) => [observable.name, observable]));
    const figures = figuresOf(sample, measurements, slotAt(now));
    const classes = figures.flatMap((figure) => observeFigure(state, figure, observables, options, now));
    for (const name of classes.filter(isAlarm)) {
      persistClass(state, { name, expiresAt: now + ALARM_SECONDS, tags: ["monitoring"] }, "reset", now);
    }
    for (const { name, value } of figures) {
      const sources = sample.sources.get(name);
      offerPeak(state, name, { seenAt: now, value, sources: sources ?? new Map() });
      if (sources && /_(in|out)$/.test(name)) classes.push(entropyClass(name, sources));
    }
    const fresh = measurements.filter((one) => !isLearned(one)).map(({ name, reading }) => ({
      name,
      value: reading,
    }));
    for (const reading of fresh) saveReading(state, reading, now);
    const variables = new Map([...learnedVariables(observables, now), ...sample.variables]);
    for (const { name, value } of [...listReadings(state, now), ...fresh]) {
      variables.set(name, typeof value === "number" ? String(value) : value);
    }
    return { classes, variables };
  });
}
