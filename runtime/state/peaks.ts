/** Who was behind each observable's recent peak: remote addresses, or commands. */
import type { State, StateReader } from "./state.ts";

/** How often each address or command occurs. */
export type Sources = ReadonlyMap<string, number>;

export interface Peak {
  readonly seenAt: number;
  readonly value: number;
  readonly sources: Sources;
}

/** A lower value takes a peak's place after this long, so that the record tells of recent events. */
const PEAK_SECONDS = 40 * 60;
const MOST_SOURCES = 500;

export function offerPeak(state: State, name: string, { seenAt, value, sources }: Peak): void {
  const commonest = [...sources].sort((a, b) => b[1] - a[1]).slice(0, MOST_SOURCES);
  state.run(
    `INSERT INTO peaks VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET seen_at = ?2, value = ?3, sources = ?4
     WHERE value <= ?3 OR abs(?2 - seen_at) > ${PEAK_SECONDS}`,
    name,
    seenAt,
    value,
    JSON.stringify(commonest),
  );
}

/** Its sources come commonest first. */
export function findPeak(state: StateReader, name: string): Peak | undefined {
  const row = state.get<{ seenAt: number; value: number; sources: string }>(
    "SELECT seen_at AS seenAt, value, sources FROM peaks WHERE name = ?",
    name,
  );
  return row && { ...row, sources: new Map(JSON.parse(row.sources)) };
}

/** 0 when all come from one source, 1 when each comes from another. */
export function entropyOf(sources: Sources): number {
  const counts = [...sources.values()];
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (counts.length < 2) return 0;
  return counts.reduce((sum, count) => sum - count / total * Math.log(count / total), 0) / Math.log(total);
}
