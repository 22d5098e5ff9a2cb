import type { Run } from "../../evaluator/run.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import { DEFAULT_NAMESPACE } from "../../language/syntax_tree.ts";
import type { reporterControl } from "../../controls/reporter.ts";
import { absorbJournal } from "../../state/run_journal.ts";
import type { State } from "../../state/state.ts";

/** The control body, with the command line's flags laid over it. */
export interface ReportSettings extends BodyAttrs<typeof reporterControl> {
  /** Data files start with a comment that names their columns. */
  readonly titles?: boolean;
  /** The week is given by five minutes, not by hours. */
  readonly fullResolution?: boolean;
}

/** All that a report is made from. */
export interface Reporter {
  readonly context: Run;
  readonly state: State;
  readonly now: number;
  readonly hostName: string;
  readonly settings: ReportSettings;
}

export function systemFact({ variables }: Run, name: string): string {
  const value = variables.scope(DEFAULT_NAMESPACE, "sys").get(name)?.value;
  return typeof value === "string" ? value : "";
}

/** Brings the agent's records up to date. */
export function openReporter(
  context: Run,
  settings: ReportSettings,
  hostName = systemFact(context, "fqhost"),
): Reporter {
  const { state, realHost: host } = context;
  const now = host.now();
  absorbJournal(state, host.files, now);
  return { context, state, now, hostName, settings };
}
