/** The monitor's slots as series of points: over the week, or up to now. */
import { SLOT_SECONDS, slotAt, SLOTS_PER_HOUR, SLOTS_PER_WEEK, TIMELESS_SLOT } from "../monitor/week.ts";
import { listObservables, listSlots, type Observable, type SlotRecord } from "../../state/observations.ts";
import type { State } from "../../state/state.ts";
import type { ReportSettings } from "./reporter.ts";

export interface History extends Observable {
  /** With gaps where nothing was ever sampled. */
  readonly slots: readonly (SlotRecord | undefined)[];
}

export interface Point {
  readonly mean: number;
  readonly sigma: number;
  /** Undefined when there is no sample from the time in question, only what earlier weeks taught. */
  readonly value: number | undefined;
}

export type Series = readonly (Point | undefined)[];

export const RECENT_SLOTS = 4 * SLOTS_PER_HOUR;

/** Those that are learned by the week. */
export function listHistories(state: State): History[] {
  const records = Map.groupBy(
    listSlots(state).filter(({ slot }) => slot !== TIMELESS_SLOT),
    ({ name }) => name,
  );
  return listObservables(state).filter(({ name }) => records.has(name)).map((observable) => {
    const slots = new Array<SlotRecord | undefined>(SLOTS_PER_WEEK).fill(undefined);
    for (const record of records.get(observable.name) ?? []) slots[record.slot] = record;
    return { ...observable, slots };
  });
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function meanOf(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function inGroups<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from(
    { length: Math.ceil(items.length / size) },
    (_, i) => items.slice(i * size, (i + 1) * size),
  );
}

function merged(group: Series): Point | undefined {
  const points = group.filter((point) => point !== undefined);
  const values = points.flatMap(({ value }) => value ?? []);
  if (points.length === 0) return undefined;
  return {
    mean: meanOf(points.map(({ mean }) => mean)),
    sigma: Math.sqrt(meanOf(points.map(({ sigma }) => sigma ** 2))),
    value: values.length > 0 ? meanOf(values) : undefined,
  };
}

export function coarsened(series: Series, size: number): Series {
  return inGroups(series, size).map(merged);
}

export function slotsPerPoint({ fullResolution }: ReportSettings): number {
  return fullResolution ? 1 : SLOTS_PER_HOUR;
}

function pointOf(
  record: SlotRecord | undefined,
  since: number,
  { error_bars = true }: ReportSettings,
): Point | undefined {
  return record && {
    mean: record.mean,
    sigma: error_bars ? Math.sqrt(record.variance) : 0,
    value: record.seenAt >= since ? record.value : undefined,
  };
}

/** From Monday 00:00. */
export function weekSeries({ slots }: History, settings: ReportSettings): Series {
  return coarsened(slots.map((record) => pointOf(record, 0, settings)), slotsPerPoint(settings));
}

/** When the first of the last `count` slots began. */
export function startOfLast(count: number, now: number): number {
  return now - now % SLOT_SECONDS - (count - 1) * SLOT_SECONDS;
}

/** The last `count` slots, oldest first. */
export function lastSlots(count: number, now: number): number[] {
  return Array.from({ length: count }, (_, i) => slotAt(startOfLast(count, now) + i * SLOT_SECONDS));
}

export function recentSeries(
  { slots }: History,
  count: number,
  now: number,
  settings: ReportSettings,
): Series {
  return lastSlots(count, now).map((slot) => pointOf(slots[slot], startOfLast(count, now), settings));
}
