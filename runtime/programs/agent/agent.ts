/** One run of cf-agent: validate, fall back if need be, and keep the bundle sequence. */
import { onDemand } from "../../base/on_demand.ts";
import { Failure } from "../../base/errors.ts";
import { joinPath, resolvePath } from "../../base/paths.ts";
import { runBundle } from "../../evaluator/bundles.ts";
import { type Context, FatalError } from "../../evaluator/open_run.ts";
import { agentControl } from "../../controls/agent.ts";
import { commonControl } from "../../controls/common.ts";
import type { Observer } from "../../evaluator/keeping/events.ts";
import { keepBackgroundPromises } from "../../evaluator/promises.ts";
import type { BundleCall } from "../../language/schema.ts";
import { purgeHashes } from "../../promises/files/changes/hash_purge.ts";
import { setIdLogPath } from "../../promises/files/set_id_log.ts";
import { refreshInventory } from "../../promises/packages/module/inventory.ts";
import { printClasses, printVariables } from "../../session/listings.ts";
import { checkedSequence } from "../../session/sequence.ts";
import { entryPath, Session, type SessionOptions } from "../../session/session.ts";
import { forgetLocksBefore } from "../../state/locks.ts";
import { tagMasterfiles } from "../validator/release_tag.ts";
import { failsafePath, provideFailsafe } from "./failsafe.ts";
import { applyAgentControl, writeAllClassesReport } from "./control.ts";
import { writePromiseLog } from "./promise_log.ts";
import { RunRecorder } from "./records.ts";
import { logToSyslog } from "./system_log.ts";
import { Tally } from "../../evaluator/keeping/tally.ts";
import { narrate } from "./views/verbose.ts";

export interface AgentOptions extends Omit<SessionOptions, "component"> {
  readonly bundleSequence?: readonly string[];
  readonly validateOnly?: boolean;
  /** Patterns for the listings at the end of the run. */
  readonly showVariables?: string;
  readonly showClasses?: string;
  /** Makes further observers for a run. */
  readonly observe?: (context: Context) => readonly Observer[];
}

export interface AgentResult {
  /** "invalid" when the policy could not be used, even if failsafe.cf then ran. */
  readonly status: "completed" | "aborted" | "invalid";
  readonly tally: Tally;
  /** One of `abortclasses` ended the run. */
  readonly metAbortClass?: boolean;
}

const LOCK_LIFETIME = 28 * 86_400;

function prepareWorkDirectory(context: Context): void {
  if (context.isDryRun) return;
  const { files, directories } = context.realHost;
  for (const name of ["state", "inputs", "modules", "outputs", "reports", "keys"] as const) {
    if (!files.stat(directories[name])) files.makeDirectories(directories[name], 0o700);
  }
  if (!files.stat(setIdLogPath(context))) files.appendFile(setIdLogPath(context), new Uint8Array(), 0o600);
}

function keepSequence(context: Context, sequence: readonly BundleCall[]): void {
  if (context.abortReason !== undefined) throw new FatalError(context.abortReason);
  for (const { bundle, args } of sequence) if (bundle) runBundle(context, bundle, args);
  keepBackgroundPromises(context);
  if (context.control(commonControl).package_inventory) {
    context.goingOn(() => onDemand(refreshInventory)(context));
  }
}

function keepPolicy(context: Context, sequence: readonly BundleCall[], options: AgentOptions): AgentResult {
  const startedAt = context.realHost.now();
  const tally = new Tally();
  let status: AgentResult["status"] = "completed";
  try {
    applyAgentControl(context);
    logToSyslog(context);
    context.observers.push(tally);
    if (context.log.shows("verbose")) context.observers.push(onDemand(narrate)(context));
    keepSequence(context, sequence);
    if (context.hasFaultyValues) status = "aborted";
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (error.message === context.abortReason) context.log.notice(error.message);
    else context.log.error(`Fatal CFEngine error: ${error.message}`);
    status = "aborted";
  }
  if (context.control(agentControl).hashpurge) context.goingOn(() => onDemand(purgeHashes)(context));
  context.goingOn(() => writeAllClassesReport(context));
  context.goingOn(() => writePromiseLog(context, tally, startedAt));
  if (!context.settings.ignoreLocks) {
    context.goingOn(() => forgetLocksBefore(context.state, startedAt - LOCK_LIFETIME));
  }
  for (const observer of context.observers) context.goingOn(() => observer.runEnded?.());
  if (options.showClasses !== undefined) onDemand(printClasses)(context, options.showClasses);
  if (options.showVariables !== undefined) onDemand(printVariables)(context, options.showVariables);
  return { status, tally, metAbortClass: context.abortReason !== undefined };
}

/** Whether this is a hub's own run of the policy that it serves. */
function hasMasterCopy({ realHost: host, isDryRun }: Context, entry: string): boolean {
  if (isDryRun || entry !== entryPath(host)) return false;
  return host.files.stat(joinPath(host.directories.masterfiles, "promises.cf")) !== undefined;
}

/** Gives the path of failsafe.cf in place of a result when the policy is invalid. */
function attempt(options: AgentOptions): AgentResult | string {
  using session = new Session({ ...options, component: "agent" });
  const { context } = session;
  context.observers.push(...options.observe?.(context) ?? []);
  context.goingOn(() => prepareWorkDirectory(context));
  const recorder = new RunRecorder(context, resolvePath(context.realHost.currentDirectory(), session.entry));
  const isLoaded = session.load();
  const sequence = isLoaded ? checkedSequence(context, options.bundleSequence) : undefined;
  // A mistake on the command line is no reason to fetch another policy.
  if (isLoaded && !sequence && options.bundleSequence) return { status: "invalid", tally: new Tally() };
  if (options.validateOnly) return { status: sequence ? "completed" : "invalid", tally: new Tally() };
  if (sequence && hasMasterCopy(context, session.entry)) {
    context.goingOn(() => onDemand(tagMasterfiles)(context));
  }
  const result = sequence && keepPolicy(context, sequence, options);
  context.goingOn(() => recorder.save(result?.status ?? "invalid", result?.tally));
  if (result) return result;
  context.goingOn(() => onDemand(provideFailsafe)(context));
  return onDemand(failsafePath)(context.realHost);
}

export function runAgent(options: AgentOptions): AgentResult {
  const result = attempt(options);
  if (typeof result !== "string") return result;
  options.log.error(`The policy failed validation, so going to failsafe: ${result}`);
  const fallback = attempt({
    ...options,
    file: result,
    bundleSequence: undefined,
    define: [...options.define ?? [], "failsafe_fallback"],
  });
  return { status: "invalid", tally: typeof fallback === "string" ? new Tally() : fallback.tally };
}
