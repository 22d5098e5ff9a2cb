/** The one object behind all the contexts. Each of its users sees only its own interface. */
import { useRegexDialect } from "../../wasm-core/regex.ts";
import { Failure } from "../base/errors.ts";
import { enforceLimit } from "../base/limits.ts";
import { addIfNew } from "../base/sets.ts";
import type { Host, HostView } from "../host/host.ts";
import type { Command, CommandResult } from "../host/processes/commands.ts";
import { Policy } from "../language/policy.ts";
import { placeOfPromise } from "../language/positions.ts";
import { type Release, releaseOf } from "../language/releases.ts";
import type { BodyAttrs, BodyType, BundleCall } from "../language/schema.ts";
import { type Call, DEFAULT_NAMESPACE, type Expression } from "../language/syntax_tree.ts";
import type { Value } from "../language/values.ts";
import { Log } from "../output/log.ts";
import { State } from "../state/state.ts";
import { callForPromise } from "./bundles.ts";
import { ClassStore } from "./classes.ts";
import { evaluate } from "./expansion.ts";
import { type Frame, newFrame } from "./frames.ts";
import { applyFunction, callFunction, mayHave } from "./function_calls.ts";
import type { CommandContext } from "./function_definition.ts";
import { Gaps } from "./gaps.ts";
import type { Records, Trust } from "./host_context.ts";
import { Door } from "./keeping/door.ts";
import { OutcomeStream } from "./keeping/outcome_stream.ts";
import { guardedVariable } from "./keeping/sensitivity.ts";
import type { Language } from "./language.ts";
import type { BundleOptions, BundleResult } from "./promise_type.ts";
import { Revision } from "./revision.ts";
import type { AllowedEffects, Run, Settings } from "./run.ts";
import { VariableStore } from "./variables.ts";

const NO_SETTINGS = Object.freeze({});

class OpenRun implements Run {
  readonly revision = new Revision();
  readonly policy = new Policy();
  readonly classes = new ClassStore(this.revision);
  readonly thisExtras = new Map<string, string>();
  readonly controls = new Map<string, Readonly<Record<string, unknown>>>();
  readonly variables: VariableStore;
  readonly gaps: Gaps;
  readonly outcomes: OutcomeStream;
  readonly door: Door;
  readonly component: string;
  readonly ignoresLocks: boolean;
  readonly frames: Frame[];
  frame: Frame;
  release: Release;
  allowedEffects: AllowedEffects;
  abortReason: string | undefined;
  onScanned: ((path: string) => void) | undefined;
  epoch = 0;
  private readonly services = new Map<unknown, unknown>();
  private readonly cleanUps: (() => void)[] = [];
  private readonly reported = new Set<string>();

  constructor(
    readonly language: Language,
    readonly realHost: Host,
    readonly state: State,
    readonly log: Log,
    settings: Settings,
  ) {
    this.variables = new VariableStore(this.revision, (variable) => guardedVariable(log, variable));
    this.gaps = new Gaps(settings.strict);
    this.outcomes = new OutcomeStream(log);
    this.door = new Door(realHost, state, log, this.outcomes, settings.mode);
    this.component = settings.component;
    this.ignoresLocks = settings.ignoreLocks;
    this.release = releaseOf(settings.compatibility);
    useRegexDialect(this.release.regexDialect);
    this.allowedEffects = settings.allowedEffects;
    this.frame = newFrame(this.variables.scope(DEFAULT_NAMESPACE, ""));
    this.frames = [this.frame];
  }

  get host(): HostView {
    return this.door.view;
  }

  get self(): HostView["self"] {
    return this.realHost.self;
  }

  get namespace(): string {
    return this.frame.scope.namespace;
  }

  control<B extends BodyType>(type: B): BodyAttrs<B> {
    return (this.controls.get(type.name) ?? NO_SETTINGS) as BodyAttrs<B>;
  }

  evaluate(expression: Expression): Value | undefined {
    return evaluate(this, expression);
  }

  callFunction(call: Call): Value | undefined {
    return callFunction(this, call);
  }

  readAs(name: string, args: readonly Value[]): Value | undefined {
    return applyFunction(this, name, args);
  }

  forCommands(): CommandContext | undefined {
    return mayHave(this, "runs-command") ? this : undefined;
  }

  runCommand(command: Command): CommandResult {
    this.log.verbose(`Running '${command.argv.join(" ")}' for a function`);
    try {
      return this.realHost.commands.run(command);
    } finally {
      this.door.forgetAccounts();
    }
  }

  callBundle(call: BundleCall, options: BundleOptions = {}): BundleResult | undefined {
    return callForPromise(this, call, options);
  }

  service<Service>(create: (context: this) => Service): Service {
    const known = this.services.get(create);
    if (known !== undefined || this.services.has(create)) return known as Service;
    return this.services.set(create, create(this)).get(create) as Service;
  }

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

  reportOnce(message: string, level: "error" | "warning" = "error"): void {
    const { promise } = this.frame;
    if (promise && level === "error") promise.error = message;
    const place = promise && placeOfPromise(promise.node);
    if (!addIfNew(this.reported, `${message} ${place}`)) return;
    this.log.at(level, message);
    if (place) this.log.at(level, place);
  }

  record(subject: string, write: (records: Records) => void): boolean {
    return this.door.record(subject, write);
  }

  trust(): Trust {
    return this.door.trust();
  }

  atEnd(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  logFailure(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.outcomes.failBesidePromises(error.message);
    }
  }

  dispose(): void {
    for (let cleanUp; (cleanUp = this.cleanUps.pop());) this.logFailure(cleanUp);
    this.outcomes.close();
    this.classes.dispose();
  }
}

export function openRun(language: Language, host: Host, state: State, log: Log, settings: Settings): Run {
  return new OpenRun(language, host, state, log, settings);
}
