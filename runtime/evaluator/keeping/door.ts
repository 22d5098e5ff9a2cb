/** The one way to change the host. It makes, rehearses or holds back each change, and tells of it. */
import { Failure, SystemError } from "../../base/errors.ts";
import { onDemand } from "../../base/on_demand.ts";
import { StagedBatch } from "../../host/files/steps/staged_batch.ts";
import type { Host, HostView } from "../../host/host.ts";
import { Rehearsal } from "../../host/rehearsal.ts";
import { KeyStore } from "../../net/key_store.ts";
import type { Log } from "../../output/log.ts";
import type { State } from "../../state/state.ts";
import type { Action, Change, FileChange } from "../change.ts";
import { isPromiseFailure } from "../failures.ts";
import type { Records, Trust } from "../host_context.ts";
import { announce } from "./announce.ts";
import { isCountedAsMade, isLoggedAsMade, type Mode } from "./conduct.ts";
import { makeFileChange } from "./file_changes.ts";
import type { KeptPromise } from "./kept_promise.ts";
import type { Outcome } from "./outcome.ts";
import type { OutcomeStream } from "./outcome_stream.ts";
import { Reversals } from "./reversals.ts";
import { isAboutSensitiveFile } from "./sensitivity.ts";

function onlySetsMetadata(change: Change): boolean {
  return "steps" in change && change.steps.every((step) => "setMetadata" in step);
}

function assumedOutcome({ endsLater, onSuccess = "repaired" }: Action): Outcome {
  return endsLater ? "skipped" : onSuccess;
}

export class Door {
  /** The promises that are being kept, outermost first. */
  readonly underWay: KeptPromise[] = [];
  /** What takes the host's place while changes are held back. */
  private rehearsal: Rehearsal | undefined;
  private batch: StagedBatch | undefined;
  private reversals: Reversals | undefined;
  private readonly outerRehearsals: (Rehearsal | undefined)[] = [];

  constructor(
    private readonly host: Host,
    private readonly state: State,
    private readonly log: Log,
    private readonly outcomes: OutcomeStream,
    private mode: Mode,
  ) {
    if (mode !== "repair") this.stopWriting();
  }

  get view(): HostView {
    return this.rehearsal?.view ?? this.host;
  }

  get isDryRun(): boolean {
    return this.mode !== "repair";
  }

  /** For agent control's `dryrun`. */
  turnIntoDryRun(): void {
    if (this.isDryRun) return;
    this.mode = "dry-run";
    this.stopWriting();
  }

  /** As in 3.21, functions in a plain dry run see the host as it is; in a prediction, as it would be. */
  forFunctions<Result>(work: () => Result): Result {
    if (this.mode !== "dry-run") return work();
    const { rehearsal } = this;
    this.rehearsal = undefined;
    try {
      return work();
    } finally {
      this.rehearsal = rehearsal;
    }
  }

  /** What a promise only warns of is rehearsed for that promise alone. */
  enter(promise: KeptPromise): void {
    this.underWay.push(promise);
    this.outerRehearsals.push(this.rehearsal);
    if (promise.onlyWarns) this.rehearsal = new (onDemand(Rehearsal))(this.view);
  }

  leave(): void {
    this.underWay.pop();
    this.rehearsal = this.outerRehearsals.pop();
  }

  record(subject: string, write: (records: Records) => void): boolean {
    if (this.isDryRun) return true;
    try {
      write({ state: this.state, files: this.host.files, directories: this.host.directories });
      return true;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.outcomes.failBesidePromises(`Could not record ${subject}: ${error.message}`);
      return false;
    }
  }

  chore<Result>(promise: KeptPromise | undefined, work: (host: Host) => Result): Result | undefined {
    return this.isDryRun || this.rehearsal || promise?.onlyWarns ? undefined : work(this.host);
  }

  /** Connections outlast a promise, so the files are chosen at each use. */
  trust(): Trust {
    const isHeldBack = () => this.isDryRun || this.rehearsal !== undefined;
    const files = () =>
      isHeldBack() ? (this.rehearsal ?? new (onDemand(Rehearsal))(this.host)).files : this.host.files;
    return {
      keys: new (onDemand(KeyStore))(files, this.host.directories.work),
      onNewKey: (digest) =>
        this.log.notice(`${isHeldBack() ? "Would trust" : "Trusting"} new key: ${digest}`),
    };
  }

  /** After anything that could have changed an account: a command, or a file by whatever name. */
  forgetAccounts(): void {
    this.host.forgetAccounts();
    this.rehearsal?.forgetAccounts();
  }

  /** Gives the answer to the check's `yield`. */
  make(promise: KeptPromise, change: Change): boolean {
    const conduct = this.conductFor(promise, change);
    const clearing = "steps" in change ? change.clearing : undefined;
    const isFileSecret = isAboutSensitiveFile(this.log.redactor, this.view.files, promise, change);
    const diff = "steps" in change && !isFileSecret
      ? this.outcomes.diffOf(this.view.files, change)
      : undefined;
    const isAssumed = "apply" in change && conduct !== "repair";
    const conclude = (part: Change, outcome: Outcome) =>
      this.outcomes.changeEnded(promise, part, {
        outcome,
        isAssumed,
        isFileSecret,
        diff: part === change ? diff : undefined,
      });
    promise.changeCount++;
    promise.isToldAsMade = isLoggedAsMade(conduct, change);
    try {
      const previewed = isAssumed ? change.preview?.(this.host) : undefined;
      const findReversal = "steps" in change && !promise.onlyWarns
        ? (this.reversals ??= new (onDemand(Reversals))()).watch(this.view.files, promise, change)
        : undefined;
      const attempted = previewed ?? this.attempt(promise, change, conduct, isFileSecret);
      const isCounted = isCountedAsMade(conduct, change);
      // A preview tells of itself, and "warned" is its word for a needed repair.
      const needed = !isCounted ? "warned" : isAssumed && !previewed ? assumedOutcome(change) : "repaired";
      const outcome = attempted === (previewed ? "warned" : "repaired") ? needed : attempted;
      if ("apply" in change && change.endsLater && outcome === "skipped") {
        promise.unfinished = { action: change, isAssumed };
      }
      const isByPolicy = promise.onlyWarns && (this.mode === "repair" || this.mode === "simulate");
      for (const part of clearing && attempted === "repaired" ? [clearing, change] : [change]) {
        if (attempted === "repaired" && !previewed) {
          announce(this.log, promise, part, { isByPolicy, isFileSecret });
        }
        conclude(part, outcome);
      }
      const reversal = attempted === "repaired" ? findReversal?.() : undefined;
      if (reversal) this.log.warning(reversal);
      promise.record(outcome);
      return attempted === "repaired" || attempted === "kept";
    } catch (error) {
      if (!isPromiseFailure(error)) throw error;
      const outcome = error instanceof SystemError && error.isDenial ? "denied" : "failed";
      promise.fail(promise.isSensitive ? error : `Could not ${change.intent}: ${error.message}`, outcome);
      conclude(change, outcome);
      return false;
    } finally {
      if (!("edit" in change) && !onlySetsMetadata(change)) this.forgetAccounts();
    }
  }

  /** A validator must see each file alone, with those before it in place, so nothing is staged ahead of it. */
  inBatch(promise: KeptPromise, ahead: readonly FileChange[], makeEach: () => void): void {
    if (this.rehearsal || this.batch || promise.type.validatorOf?.(promise.attrs) !== undefined) {
      return makeEach();
    }
    using batch = new (onDemand(StagedBatch))(this.host.files);
    batch.stage(ahead.flatMap(({ steps }) => steps));
    this.batch = batch;
    try {
      makeEach();
    } finally {
      this.batch = undefined;
      batch.finish();
    }
  }

  private stopWriting(): void {
    this.rehearsal = new (onDemand(Rehearsal))(this.host);
    this.state.readOnly = true;
  }

  /** The edits of a file that will not be saved are made in memory, but count as a dry run's. */
  private conductFor(promise: KeptPromise, change: Change): Mode | "warn" {
    if (promise.onlyWarns) return "warn";
    if (change.isReport || !this.underWay.some(({ onlyWarns }) => onlyWarns)) return this.mode;
    return "dry-run";
  }

  /** "repaired" stands for a change that was needed, whether or not it was really made. */
  private attempt(
    promise: KeptPromise,
    change: Change,
    conduct: Mode | "warn",
    isFileSecret: boolean,
  ): Outcome {
    if (change.isReport && !isCountedAsMade(conduct, change)) return "repaired";
    const outcome = "steps" in change
      ? this.takeSteps(promise, change, isFileSecret)
      : "apply" in change
      ? this.apply(change, conduct)
      : conduct === "warn"
      ? undefined
      : change.edit();
    return change.isReport ? "kept" : outcome ?? "repaired";
  }

  private takeSteps(promise: KeptPromise, change: FileChange, isFileSecret: boolean): Outcome {
    return onDemand(makeFileChange)(
      change,
      this.rehearsal?.files ?? this.host.files,
      this.rehearsal ? undefined : {
        host: this.host,
        batch: this.batch,
        isFileSecret,
        validator: promise.type.validatorOf?.(promise.attrs),
      },
    );
  }

  private apply(action: Action, conduct: Mode | "warn"): Outcome | void {
    if (conduct === "repair") return this.applyAndObserve(action);
    action.announce?.();
    if (this.rehearsal) action.foresee?.(this.rehearsal);
  }

  private applyAndObserve(action: Action): Outcome {
    const outcome = action.apply(this.host) ?? "repaired";
    if (outcome !== "repaired" || !action.shortfall) return outcome;
    this.forgetAccounts();
    const shortfall = action.shortfall(this.host);
    if (shortfall === undefined) return outcome;
    throw new Failure(`no error was reported, but ${shortfall}`);
  }
}
