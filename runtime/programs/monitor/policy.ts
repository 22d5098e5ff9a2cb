/** What the monitor takes from policy. It is read anew for each sample, so changes and time classes count. */
import { runBundle } from "../../evaluator/bundles.ts";
import { commonControl } from "../../controls/common.ts";
import type { Run } from "../../evaluator/run.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import type { LogLevel } from "../../output/log.ts";
import { monitorControl } from "../../controls/monitor.ts";
import { type Measurement, measurementsOf } from "../../promises/measurements/measurements.ts";
import { CATALOGUE } from "./catalogue.ts";

export interface MonitorSettings extends BodyAttrs<typeof monitorControl> {
  readonly syslogLevel?: LogLevel;
}

export function settingsOf(context: Run): MonitorSettings {
  const syslogLevel = context.control(commonControl).system_log_level as LogLevel | undefined;
  return { ...context.control(monitorControl), syslogLevel };
}

/** Runs every monitor bundle that takes no parameters. */
export function takeMeasurements(context: Run): Measurement[] {
  for (const bundle of context.policy.bundles) {
    if (bundle.type.text === "monitor" && bundle.parameters.length === 0) runBundle(context, bundle);
  }
  const taken = new Set(CATALOGUE.keys());
  return measurementsOf(context).filter(({ name }) => {
    if (!taken.has(name)) return taken.add(name);
    context.log.error(
      `A measurement is dropped, since its handle '${name}' already names another observable`,
    );
    return false;
  });
}
