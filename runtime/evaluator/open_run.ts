import { useRegexDialect } from "../../wasm-core/regex.ts";
import { onDemand } from "../base/on_demand.ts";
import type { Catalogue } from "../base/catalogue.ts";
import { Failure } from "../base/errors.ts";
import { enforceLimit } from "../base/limits.ts";
import type { FileSystem } from "../host/files/file_system.ts";
import { overlay } from "../host/files/overlay.ts";
import type { Host, HostView } from "../host/host.ts";
import { type Release, type ReleaseName, releaseOf } from "../language/releases.ts";
import { Policy } from "../language/policy.ts";
import { placeOfPromise } from "../language/positions.ts";
import type { BodyAttrs, BodyType } from "../language/schema.ts";
import { type Body, DEFAULT_NAMESPACE, type PromiseNode } from "../language/syntax_tree.ts";
import type { Vocabulary } from "../language/vocabulary.ts";
import type { Log } from "../output/log.ts";
import type { State } from "../state/state.ts";
import { ClassStore } from "./classes.ts";
import type { Observer, SkipReason } from "./keeping/events.ts";
import { type Frame, newFrame } from "./frames.ts";
import type { FunctionDefinition } from "./function_definition.ts";
import type { PromiseType } from "./promise_type.ts";
import { Revision } from "./revision.ts";
import { VariableStore } from "./variables.ts";

export interface Language extends Vocabulary {
  readonly promiseTypes: Catalogue<PromiseType>;
  readonly functions: Catalogue<FunctionDefinition>;
  /** The promise type that a `promise` block declares. */
  customPromiseType(block: Body): PromiseType;
}

export interface Settings {
  /** The hard class and control body of the program: "agent", "server", "common" for cf-promises, … */
  readonly component: string;
  /**
   * "dry-run" changes nothing and, as in 3.21, counts what it would repair as not kept. "predict" changes
   * nothing either, but goes on as if each repair had worked.
   */
  mode: "repair" | "dry-run" | "predict";
  readonly compatibility: ReleaseName | undefined;
  ignoreLocks: boolean;
  /** A promise with an unresolved variable fails. */
  strict: boolean;
  /** `--simulate`: a prediction that logs changes of files and packages as made, and warns of all others. */
  simulates?: boolean;
  /**
   * Which functions may be called: those without effects, those that read the host too, also those that run
   * commands in a promise tagged simulate_safe, or all.
   */
  allowedEffects: "none" | "reads-host" | "simulate-safe" | "runs-command";
}

const NO_SETTINGS = Object.freeze({});

/** Ends the whole run, unlike a `Failure` in a promise, which ends that promise. */
export class FatalError extends Failure {}

/** All that one evaluation of a policy knows. Nothing of it is global, so a daemon makes a fresh one. */
export class Context {
  readonly revision = new Revision();
  readonly policy = new Policy();
  readonly variables = new VariableStore(this.revision);
  readonly classes = new ClassStore(this.revision);
  readonly observers: Observer[] = [];
  /** Outermost first; the first is outside any bundle. */
  readonly frames: Frame[];
  frame: Frame;
  /** Common control may name it while the policy loads, if nothing else has. */
  release: Release;
  /** The promises that are being kept, outermost first. */
  readonly underWay: { isSensitive: boolean }[] = [];
  /** Further `this` variables, such as `k` and `v`, that `withThis` has set. */
  readonly thisExtras = new Map<string, string>();
  /** The evaluated control bodies, by type. */
  readonly controls = new Map<string, Readonly<Record<string, unknown>>>();
  /** Set by one of `abortclasses`; the run ends after the current promise. */
  abortReason: string | undefined;
  /** A variable gave an attribute a value that it cannot take. 3.21 stops there; we go on, and fail at the end. */
  hasFaultyValues = false;
  /** The overlay that takes the place of the real files while changes are only rehearsed. */
  rehearsal: FileSystem | undefined;
  /** Hears of every file that a search or a copy looks at. It is no observer, as a scan without it must cost nothing. */
  onScanned: ((path: string) => void) | undefined;
  private readonly services = new Map<unknown, unknown>();
  private readonly cleanUps: (() => void)[] = [];
  private readonly reported = new Set<string>();

  constructor(
    readonly language: Language,
    /** For the runner and for the program's own records. Promises and functions look through `host`. */
    readonly realHost: Host,
    readonly state: State,
    readonly log: Log,
    readonly settings: Settings,
  ) {
    this.frame = newFrame(this.variables.scope(DEFAULT_NAMESPACE, ""));
    this.frames = [this.frame];
    this.release = releaseOf(settings.compatibility);
    useRegexDialect(this.release.regexDialect);
    this.setMode(settings.mode);
  }

  get host(): HostView {
    return this.rehearsal
      ? Object.create(this.realHost, { files: { value: this.rehearsal } })
      : this.realHost;
  }

  get namespace(): string {
    return this.frame.scope.namespace;
  }

  get isDryRun(): boolean {
    return this.settings.mode !== "repair";
  }

  setMode(mode: Settings["mode"]): void {
    this.settings.mode = mode;
    if (mode === "repair") return;
    this.rehearsal ??= onDemand(overlay)(this.realHost.files);
    this.state.readOnly = true;
  }

  /** As in 3.21, functions in a plain dry run see the files as they are; in a prediction, as they would be. */
  unrehearsed<Result>(work: () => Result): Result {
    if (this.settings.mode !== "dry-run") return work();
    const { rehearsal } = this;
    this.rehearsal = undefined;
    try {
      return work();
    } finally {
      this.rehearsal = rehearsal;
    }
  }

  control<B extends BodyType>(type: B): BodyAttrs<B> {
    return (this.controls.get(type.name) ?? NO_SETTINGS) as BodyAttrs<B>;
  }

  /** This run's one instance of something, such as a cache or a pool, made by `create` on first use. */
  service<Service>(create: (context: Context) => Service): Service {
    const known = this.services.get(create);
    if (known !== undefined || this.services.has(create)) return known as Service;
    return this.services.set(create, create(this)).get(create) as Service;
  }

  /** What the current bundle works on. */
  subject<Subject>(type: abstract new (...args: never[]) => Subject): Subject {
    if (this.frame.subject instanceof type) return this.frame.subject;
    throw new Failure(`Bundle '${this.frame.scope.name}' can only be called from a promise that it serves`);
  }

  inFrame<Result>(frame: Frame, inheritClasses: boolean, work: () => Result): Result {
    enforceLimit("bundleCallDepth", this.frames.length);
    this.frames.push(this.frame = frame);
    this.classes.enterBundle(frame.scope.namespace, inheritClasses);
    try {
      return work();
    } finally {
      this.classes.leaveBundle();
      this.frames.pop();
      this.frame = this.frames[this.frames.length - 1];
    }
  }

  /** Runs `work` with `$(this.NAME)` set for each of `values`, in the bundles that it calls too. */
  withThis<Result>(values: Readonly<Record<string, string>>, work: () => Result): Result {
    const outer = [...this.thisExtras];
    for (const name in values) this.thisExtras.set(name, values[name]);
    try {
      return work();
    } finally {
      this.thisExtras.clear();
      for (const [name, value] of outer) this.thisExtras.set(name, value);
    }
  }

  /** Logs an error about the policy, with the place of the current promise: once, however many passes meet it. */
  reportOnce(message: string, level: "error" | "warning" = "error"): void {
    const place = this.frame.promise && placeOfPromise(this.frame.promise.node);
    if (this.reported.size === this.reported.add(`${message} ${place}`).size) return;
    this.log.at(level, message);
    if (place) this.log.at(level, place);
  }

  skipped(node: PromiseNode, promiser: string, reason: SkipReason): void {
    const { observers } = this;
    for (let i = 0; i < observers.length; i++) observers[i].promiseSkipped?.(node, promiser, reason);
  }

  /** Registers work for the end of the run, such as closing connections or waiting for commands. */
  atEnd(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  /** For work beside the promises, such as the agent's records: a failure is logged, and stops nothing. */
  goingOn(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.log.error(error.message);
    }
  }

  dispose(): void {
    for (let cleanUp = this.cleanUps.pop(); cleanUp; cleanUp = this.cleanUps.pop()) {
      try {
        cleanUp();
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        this.log.error(error.message);
      }
    }
    this.classes.dispose();
  }
}
