/** Prints the table of false alarms in docs/monitoring.md. */
import { meanShare, simulateWeeks } from "../support/simulation.ts";

console.log(
  "| Noise (σ) | `_dev2` | `_anomaly` | `_ldt` | Spikes of 10 σ caught |\n| --- | --- | --- | --- | --- |",
);
for (const sigma of [1, 2, 10, 30]) {
  const weeks = simulateWeeks(53, sigma).slice(1);
  const cells = ["dev2", "anomaly", "ldt", "spikes"].map((name) =>
    `${(100 * meanShare(weeks, name)).toFixed(2)}%`
  );
  console.log(`| ${sigma} | ${cells.join(" | ")} |`);
}
