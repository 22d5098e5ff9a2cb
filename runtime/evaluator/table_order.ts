/**
 * The order in which 3.21 lists variables and classes: that of its hash tables. It promises none, but policy
 * that writes a file from `getindices` would rewrite it, and restart its service, under any other.
 */
import { oneAtATime } from "../base/one_at_a_time.ts";

const FIRST_SIZE = 128;
const GREATEST_LOAD = 0.75;

export function tableSizeFor(population: number): number {
  let size = FIRST_SIZE;
  while (population > size * GREATEST_LOAD) size *= 2;
  return size;
}

/** `population` is the number of all the table's entries, of which `entries` are some, oldest first. */
export function inTableOrder<Entry>(
  entries: readonly Entry[],
  population: number,
  keyOf: (entry: Entry) => string,
): Entry[] {
  const size = tableSizeFor(population);
  const { length } = entries;
  // One number for the bucket and the place in it, newest first, lets the native sort do the work.
  const ranks = new Float64Array(
    entries.map((entry, i) => oneAtATime(keyOf(entry)) % size * length + (length - 1 - i)),
  );
  ranks.sort();
  return entries.map((_, i) => entries[length - 1 - ranks[i] % length]);
}

/** What is hashed of a variable. */
export function variableKey(
  namespace: string,
  scope: string,
  base: string,
  indices: readonly string[],
): string {
  return indices.reduce((key, index) => `${key}]${index}`, namespace + scope + base);
}
