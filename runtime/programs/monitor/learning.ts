/** What one sample of one observable says, and what is learned from it. */
import { type Average, averagedWith, blend } from "../../base/running_average.ts";
import { HISTOGRAM_BINS, type Memory } from "../../state/observations.ts";
import { SLOTS_PER_WEEK } from "./week.ts";

export interface Learner {
  readonly forgetRate: number;
  /** From 0 to 1. */
  random(): number;
}

export interface Lesson {
  readonly weekly: Average;
  readonly memory: Memory;
  /** The endings of the classes that the sample defines, such as "high_dev1". */
  readonly verdicts: readonly string[];
  /** Undefined while the observable is too young or too steady for a histogram. */
  readonly bin: number | undefined;
}

const DEFAULT_FORGET_RATE = 0.6;
const YOUNG_AGE = 2;
const HISTOGRAM_AGE = 4;
const BINS_PER_SIGMA = 16;
/** A difference below this is never more than a micro-anomaly. */
const NOISE = 6;
const ABSURD = 100_000;
const DAMPED_SHARE = 0.3;
const LEAP_WINDOW = 10;
const LEAP_SIGMAS = 6;

export function usableForgetRate(given = DEFAULT_FORGET_RATE): number {
  return given >= 0.1 && given <= 0.9 ? given : DEFAULT_FORGET_RATE;
}

export function deviationOf(weekly: Average, local: Average): number {
  return Math.sqrt(weekly.variance + local.variance);
}

function newWeight(forgetRate: number, age: number): number {
  return age < YOUNG_AGE ? forgetRate : 1 - forgetRate;
}

function deviationVerdicts(value: number, weekly: Average, local: Average): string[] {
  if (weekly.variance === 0 || local.variance === 0) return [];
  const offsets = [weekly, local].map(({ mean, variance }) => (value - mean) / Math.sqrt(1 + variance));
  const distance = Math.hypot(...offsets) / Math.SQRT2;
  const direction = offsets.every((x) => x > 0) ? "high" : offsets.every((x) => x < 0) ? "low" : "normal";
  if (Math.abs(value - weekly.mean) < NOISE) return distance > 2 ? [`${direction}_microanomaly`] : [];
  const grades = ["dev1", "dev2", "anomaly"].filter((_, index) => distance > index + 1);
  return (grades.length > 0 ? grades : ["normal"]).map((grade) => `${direction}_${grade}`);
}

function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function meanSquareFrom(centre: number, values: readonly number[]): number {
  return meanOf(values.map((value) => (value - centre) ** 2));
}

/** A chi-squared test against the last samples, whose variance is part of the limit. */
function isLeap(value: number, { recent, leapLimit }: Memory): boolean {
  return leapLimit !== null && value > meanOf(recent) && meanSquareFrom(value, recent) > leapLimit;
}

function leapLimitOf(recent: readonly number[]): number {
  return Math.max(NOISE ** 2, LEAP_SIGMAS ** 2 * meanSquareFrom(meanOf(recent), recent));
}

/** The value to learn from, so that one wild sample does not blind the slot for weeks. */
function damped(value: number, weekly: Average, local: Average, learner: Learner): number {
  const offset = value - weekly.mean;
  if (weekly.mean === 0) return value;
  // Some observables, such as the megabytes of a large host, are above the ceiling by nature.
  if (value > ABSURD && value > 10 * weekly.mean) return weekly.mean;
  const sigma = deviationOf(weekly, local);
  const isOutlier = Math.abs(offset) >= NOISE && Math.hypot(offset, value - local.mean) > 4 * sigma;
  return isOutlier && learner.random() < DAMPED_SHARE ? weekly.mean + 2 * sigma * Math.sign(offset) : value;
}

function binOf(value: number, { mean, variance }: Average): number | undefined {
  const bin = HISTOGRAM_BINS / 2 + Math.round(BINS_PER_SIGMA * (value - mean) / Math.sqrt(variance));
  return bin >= 0 && bin < HISTOGRAM_BINS ? bin : undefined;
}

/**
 * A slot starts at its first value, with the step from the previous sample as a first idea of the variance.
 * Starting from zero would inflate the variance, and hide spikes, for more than a month.
 */
function firstAverage(value: number, { local, recent }: Memory, weight: number): Average {
  return { mean: value, variance: blend((value - (recent.at(-1) ?? value)) ** 2, local.variance, weight) };
}

/** `known` is what the sample's slot holds. The sample is judged by what was known before it. */
export function learn(
  value: number,
  known: Average | undefined,
  before: Memory | undefined,
  learner: Learner,
): Lesson {
  const memory = before ?? { samples: 0, local: { mean: value, variance: 0 }, recent: [], leapLimit: null };
  const age = memory.samples / SLOTS_PER_WEEK;
  const weight = newWeight(learner.forgetRate, age);
  const weekly = known
    ? averagedWith(known, damped(value, known, memory.local, learner), weight)
    : firstAverage(value, memory, weight);
  const localWeight = newWeight(learner.forgetRate, memory.samples);
  const local = {
    mean: blend(weekly.mean, memory.local.mean, localWeight),
    variance: blend(weekly.variance, memory.local.variance, localWeight),
  };
  const samples = memory.samples + 1;
  const recent = [...memory.recent, value].slice(-LEAP_WINDOW);
  const leapLimit = samples % LEAP_WINDOW === 0 ? leapLimitOf(recent) : memory.leapLimit;
  return {
    weekly,
    memory: { samples, local, recent, leapLimit },
    verdicts: [
      ...known ? deviationVerdicts(value, known, memory.local) : [],
      ...isLeap(value, memory) ? ["high_ldt"] : [],
    ],
    bin: known && age > HISTOGRAM_AGE ? binOf(value, known) : undefined,
  };
}
