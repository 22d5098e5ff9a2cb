/** What every program does first: look at the host, then load and validate the policy. */
import { useRegexDialect } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { isAbsolute, joinPath } from "../base/paths.ts";
import { agentControl } from "../controls/agent.ts";
import { commonControl } from "../controls/common.ts";
import { loadPolicy } from "../evaluator/loader.ts";
import { openRun } from "../evaluator/open_run.ts";
import type { Run, Settings } from "../evaluator/run.ts";
import { workDirectories } from "../host/directories.ts";
import { type Host, type HostView, openHost } from "../host/host.ts";
import { type Diagnostic, formatDiagnostic, hasErrors } from "../language/diagnostics.ts";
import { type ReleaseName, releaseOf } from "../language/releases.ts";
import type { Log } from "../output/log.ts";
import { DATABASE_NAME } from "../state/database_files.ts";
import { State } from "../state/state.ts";
import { type AugmentsOptions, loadAugments } from "./augments/augments.ts";
import { defineDomain, defineEnvironment, definePolicyVersion } from "./environment.ts";
import { LANGUAGE } from "./language.ts";
import {
  chooseRelease,
  recordInheritance,
  type ReleaseChoice,
  releaseForAugments,
} from "./release_choice.ts";

export interface SessionOptions extends Partial<Settings>, AugmentsOptions {
  readonly component: string;
  readonly log: Log;
  /** The policy's entry file; by default promises.cf. A bare relative name is looked for in `inputs/`. */
  readonly file?: string;
  readonly workDirectory?: string;
  readonly define?: readonly string[];
  readonly negate?: readonly string[];
  /** False lets a library be checked without the files that it refers to. */
  readonly fullCheck?: boolean;
  /** In place of the real one; tests bring their own clock this way. */
  readonly host?: Host;
}

export function openState(host: Host, log: Log, busyWaitMs?: number): State {
  return new State(joinPath(host.directories.state, DATABASE_NAME), {
    warn: (message) => log.warning(message),
    inform: (message) => log.info(message),
    busyWaitMs,
  });
}

export function entryPath(host: HostView, file = "promises.cf"): string {
  return isAbsolute(file) || file.startsWith(".") ? file : joinPath(host.directories.inputs, file);
}

function applyCommonControl(context: Run): void {
  const common = context.control(commonControl);
  const domain = common.domain ?? context.control(agentControl).domain;
  if (domain !== undefined) defineDomain(context, domain);
  context.log.prefix = common.output_prefix ?? context.log.prefix;
}

/** One evaluation of one policy. Dispose of it to close the state and end what the run started. */
export class Session implements Disposable {
  readonly context: Run;
  readonly entry: string;
  diagnostics: readonly Diagnostic[] = [];
  private isReleaseNamed: boolean;
  private releaseProblem: Failure | undefined;
  private readonly renewReleaseFacts: () => void;

  constructor(private readonly options: SessionOptions) {
    const {
      component,
      log,
      mode = "repair",
      ignoreLocks = false,
      strict = false,
      allowedEffects = mode === "simulate" ? "simulate-safe" : "runs-command",
    } = options;
    const host = options.host ?? openHost(workDirectories(options.workDirectory));
    const state = openState(host, log);
    this.entry = entryPath(host, options.file);
    const release = this.chooseRelease(host);
    this.isReleaseNamed = release.source === "named";
    this.context = openRun(LANGUAGE, host, state, log, {
      component,
      mode,
      compatibility: release.name,
      ignoreLocks,
      strict,
      allowedEffects,
    });
    this.context.atEnd(() => state.close());
    if (release.source === "found" && release.name) recordInheritance(this.context, release.name);
    this.renewReleaseFacts = defineEnvironment(this.context, this.entry);
    this.defineGivenClasses();
  }

  /** Reads and pre-evaluates the policy, and prints what is wrong with it. False if it must not be used. */
  load(): boolean {
    const { context, entry, options } = this;
    try {
      // The run goes on, since it may be the one that fetches the correction. cf-promises keeps it from going out.
      if (this.releaseProblem && context.component === "common") throw this.releaseProblem;
      if (this.releaseProblem) context.log.error(this.releaseProblem.message);
      const release = this.isReleaseNamed ? undefined : releaseForAugments(context.host, entry, options);
      if (release) this.follow(release);
      loadAugments(context, entry, options);
      this.diagnostics = loadPolicy(context, entry, {
        fullCheck: options.fullCheck ?? true,
        onControls: () => applyCommonControl(context),
        onLoaded: () => definePolicyVersion(context, context.control(commonControl).version),
        onCompatibility: (name) => this.follow(name),
      });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      context.log.error(error.message);
      return false;
    }
    for (const diagnostic of this.diagnostics) context.log.writeError(formatDiagnostic(diagnostic));
    if (hasErrors(this.diagnostics)) context.log.error("There are syntax errors in policy files");
    return !hasErrors(this.diagnostics);
  }

  /** As `load`, for programs that can do without a policy: true too when none was named and there is none. */
  loadIfPresent(): boolean {
    const isAbsent = this.options.file === undefined && !this.context.realHost.files.stat(this.entry);
    return isAbsent || this.load();
  }

  [Symbol.dispose](): void {
    this.context.dispose();
  }

  private chooseRelease(host: Host): ReleaseChoice {
    const { options, entry } = this;
    try {
      return options.compatibility
        ? { name: options.compatibility, source: "named" }
        : chooseRelease(host, entry, options);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.releaseProblem = error;
      return { name: undefined, source: "none" };
    }
  }

  /** The policy's own `compatibility` comes last, but before a release that was only inherited. */
  private follow(name: ReleaseName): void {
    const { context } = this, { version } = context.release;
    if (this.isReleaseNamed) return;
    this.isReleaseNamed = true;
    context.release = releaseOf(name);
    useRegexDialect(context.release.regexDialect);
    if (context.release.version !== version) this.renewReleaseFacts();
  }

  private defineGivenClasses(): void {
    const { context, options: { define = [], negate = [], log } } = this;
    if (this.options.ignorePreferredAugments) {
      context.classes.defineHard("ignore_preferred_augments", ["source=command_line_option"]);
    }
    for (const name of define) context.classes.define(name, { tags: ["source=environment"] });
    for (const name of negate) context.classes.undefine(name);
    const modes = {
      inform_mode: log.shows("info"),
      verbose_mode: log.shows("verbose"),
      debug_mode: log.shows("debug"),
      opt_debug: log.shows("debug"),
      opt_dry_run: context.door.isDryRun,
    };
    for (const [name, isOn] of Object.entries(modes)) {
      if (isOn) context.classes.defineHard(name, ["cfe_internal", "source=agent", "hardclass"]);
    }
  }
}
