import { ctime } from "../../host/calendar.ts";
import { entropyOf, findPeak } from "../../state/peaks.ts";
import type { StateReader } from "../../state/state.ts";

const LONGEST_BAR = 50;

export function stateLines(state: StateReader, name: string): string[] {
  const peak = findPeak(state, name);
  if (!peak) return [`State of ${name}: cf-monitord has recorded nothing`];
  const { value, seenAt, sources } = peak;
  const heading = `State of ${name}: peak of ${Number(value.toFixed(2))} at ${
    ctime(new Date(seenAt * 1000))
  }`;
  if (sources.size === 0) return [heading];
  const width = Math.max(...[...sources.keys()].map((source) => source.length));
  const scale = Math.min(1, LONGEST_BAR / Math.max(...sources.values()));
  return [
    heading,
    ...[...sources].map(([source, count]) =>
      `  ${source.padEnd(width)} ${String(count).padStart(5)} ${"*".repeat(Math.ceil(count * scale))}`
    ),
    `  Entropy of these sources: ${(100 * entropyOf(sources)).toFixed(1)}%`,
  ];
}
