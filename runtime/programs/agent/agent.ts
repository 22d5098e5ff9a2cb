/** One run of cf-agent: validate, fall back if need be, and keep the bundle sequence. */
import { onDemand } from "../../base/on_demand.ts";
import { Failure } from "../../base/errors.ts";
import { dirname, joinPath, resolvePath } from "../../base/paths.ts";
import { runBundle } from "../../evaluator/bundles.ts";
import { agentControl } from "../../controls/agent.ts";
import { commonControl } from "../../controls/common.ts";
import { FatalError } from "../../evaluator/failures.ts";
import { backgroundCommands } from "../../evaluator/keeping/background.ts";
import type { Observer } from "../../evaluator/keeping/events.ts";
import { keepBackgroundPromises } from "../../evaluator/promises.ts";
import type { Run } from "../../evaluator/run.ts";
import type { HostView } from "../../host/host.ts";
import type { BundleCall } from "../../language/schema.ts";
import { purgeHashes } from "../../promises/files/changes/hash_purge.ts";
import { setIdLogPath } from "../../promises/files/set_id_log.ts";
import { refreshInventory } from "../../promises/packages/module/inventory.ts";
import { printClasses, printVariables } from "../../session/listings.ts";
import { checkedSequence } from "../../session/sequence.ts";
import { entryPath, Session, type SessionOptions } from "../../session/session.ts";
import { forgetOldLocks } from "../../state/locks.ts";
import { tagMasterfiles } from "../validator/release_tag.ts";
import { provideFailsafe, provideSpareFailsafe } from "./failsafe.ts";
import { applyAgentControl, writeAllClassesReport } from "./control.ts";
import { writePromiseLog } from "./promise_log.ts";
import { RunRecorder } from "./records.ts";
import { findSensitiveFiles } from "./sensitive_files.ts";
import { logToSyslog } from "./system_log.ts";
import { Tally } from "../../evaluator/keeping/tally.ts";
import { narrate } from "./views/verbose.ts";

export interface AgentOptions extends Omit<SessionOptions, "component"> {
  readonly bundleSequence?: readonly string[];
  readonly validateOnly?: boolean;
  /** It serves Troth itself, and says nothing about the host's policy. */
  readonly isUnrecorded?: boolean;
  /** Patterns for the listings at the end of the run. */
  readonly showVariables?: string;
  readonly showClasses?: string;
  /** Makes further observers for a run. */
  readonly observe?: (run: Run) => readonly Observer[];
}

function prepareWorkDirectory(run: Run): void {
  run.record("the work directory's layout", ({ files, directories }) => {
    for (const name of ["state", "inputs", "modules", "outputs", "reports", "keys"] as const) {
      if (!files.stat(directories[name])) files.makeDirectories(directories[name], 0o700);
    }
    if (!files.stat(setIdLogPath(run))) files.appendFile(setIdLogPath(run), new Uint8Array(), 0o600);
  });
}

function keepSequence(run: Run, sequence: readonly BundleCall[]): void {
  if (run.abortReason !== undefined) throw new FatalError(run.abortReason);
  for (const { bundle, args } of sequence) if (bundle) runBundle(run, bundle, args);
  keepBackgroundPromises(run);
  if (run.control(commonControl).package_inventory) {
    const startedAt = performance.now();
    run.record("the package inventory", () => onDemand(refreshInventory)(run));
    const milliseconds = performance.now() - startedAt;
    for (const observer of run.outcomes.observers) observer.workEnded?.("package inventory", milliseconds);
  }
}

function keepPolicy(run: Run, sequence: readonly BundleCall[], options: AgentOptions): void {
  const startedAt = run.host.now();
  const { outcomes, outcomes: { tally, observers } } = run;
  try {
    applyAgentControl(run);
    run.record("what CFEngine knew", ({ state }) => state.moveIn());
    logToSyslog(run);
    if (run.log.shows("verbose")) observers.push(onDemand(narrate)(run));
    if (observers.some(({ wantsDiffs }) => wantsDiffs)) onDemand(findSensitiveFiles)(run);
    keepSequence(run, sequence);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (error.message === run.abortReason) run.log.notice(error.message);
    else run.log.error(`Fatal CFEngine error: ${error.message}`);
    tally.status = "aborted";
    tally.metAbortClass = run.abortReason !== undefined;
  }
  run.service(backgroundCommands).finishAll();
  outcomes.failStuck();
  if (run.control(agentControl).hashpurge) run.logFailure(() => onDemand(purgeHashes)(run));
  writeAllClassesReport(run);
  writePromiseLog(run, tally, startedAt);
  if (!run.ignoresLocks) {
    run.record("the expiry of locks", ({ state }) => forgetOldLocks(state, startedAt));
  }
  for (const observer of observers) run.logFailure(() => observer.runEnded?.());
  if (options.showClasses !== undefined) onDemand(printClasses)(run, options.showClasses);
  if (options.showVariables !== undefined) onDemand(printVariables)(run, options.showVariables);
}

/** Whether this is a hub's own run of the policy that it serves. */
function hasMasterCopy(host: HostView, entry: string): boolean {
  return entry === entryPath(host) &&
    host.files.stat(joinPath(host.directories.masterfiles, "promises.cf")) !== undefined;
}

/** A file that is missing from inputs/ is a fault of the host, and one elsewhere a slip on the command line. */
function isMistyped({ files, directories }: HostView, entry: string): boolean {
  return dirname(entry) !== directories.inputs && files.stat(entry) === undefined;
}

/** Gives the file to run in place of an invalid policy, if there is one. */
type Fallback = (run: Run) => string | undefined;

/** With `failsafe`, the policy is invalid, and that file is to be run in its place. */
function attempt(options: AgentOptions, fallback?: Fallback): { tally: Tally; failsafe?: string } {
  using session = new Session({ ...options, component: "agent" });
  const { context: run, context: { outcomes: { tally, observers } } } = session;
  const recorder = new RunRecorder(run, resolvePath(run.host.currentDirectory(), session.entry));
  observers.push(...options.observe?.(run) ?? [], recorder);
  prepareWorkDirectory(run);
  const isLoaded = session.load();
  const sequence = isLoaded ? checkedSequence(run, options.bundleSequence) : undefined;
  if (!sequence) tally.status = "invalid";
  // A mistake on the command line is no reason to fetch another policy.
  if (options.validateOnly || (isLoaded && !sequence && options.bundleSequence)) return { tally };
  if (sequence && hasMasterCopy(run.host, session.entry)) {
    run.record("the validation of masterfiles", () => onDemand(tagMasterfiles)(run));
  }
  if (sequence) keepPolicy(run, sequence, options);
  if (!options.isUnrecorded && (sequence || !isMistyped(run.host, session.entry))) recorder.save(tally);
  if (sequence) return { tally };
  return { tally, failsafe: fallback?.(run) };
}

/** Each of `fallbacks` is tried when the policy before it is invalid. */
function runOrFallBack(options: AgentOptions, [next, ...later]: readonly Fallback[]): Tally {
  const { tally, failsafe } = attempt(options, next);
  if (failsafe === undefined) return tally;
  options.log.error(`The policy failed validation, so going to failsafe: ${failsafe}`);
  const fallback = runOrFallBack({
    ...options,
    file: failsafe,
    bundleSequence: undefined,
    define: [...options.define ?? [], "failsafe_fallback"],
  }, later);
  fallback.status = "invalid";
  fallback.metAbortClass = false;
  return fallback;
}

export function runAgent(options: AgentOptions): Tally {
  return runOrFallBack(options, [
    (run) => onDemand(provideFailsafe)(run),
    (run) => onDemand(provideSpareFailsafe)(run),
  ]);
}
