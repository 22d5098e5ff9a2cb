/** The one stream of outcomes. It redacts what the runner reports, decides what counts, and tells the observers. */
import { onDemand } from "../../base/on_demand.ts";
import { addIfNew } from "../../base/sets.ts";
import { type FileReader, pathOf } from "../../host/files/file_system.ts";
import type { Bundle, PromiseNode } from "../../language/syntax_tree.ts";
import type { Log, LogListener } from "../../output/log.ts";
import type { Change, FileChange } from "../change.ts";
import { Account } from "./account.ts";
import { diffOfSteps } from "./change_diffs.ts";
import type { ChangeEvent, Observer, OutcomeEvent } from "./events.ts";
import type { KeptPromise } from "./kept_promise.ts";
import { isSuccess, type Outcome } from "./outcome.ts";
import { Tally } from "./tally.ts";

/** How many changes, errors and waiting edits a promise keeps, unless an observer wants details. */
const FEW = 10;
const NOWHERE = { bundle: "", file: "", absoluteFile: "", line: 0 };

interface Open {
  readonly account: Account;
  readonly startedAt: number;
  readonly notKeptAtStart: number;
  /** The promises that count with this one, since it last changed a file. */
  waiting?: Account[];
  /** Those of them that have failed, but are to be tried again, by their keys. */
  retried?: Map<string, Account>;
}

export interface ChangeEnding {
  readonly outcome: Outcome;
  readonly isAssumed: boolean;
  readonly isFileSecret: boolean;
  readonly diff: string | undefined;
}

export class OutcomeStream {
  readonly tally = new Tally();
  readonly observers: Observer[] = [];
  private readonly open: Open[] = [];
  /** Promises that an error has left without a value. A later pass may yet give them one. */
  private readonly stuck = new Map<PromiseNode, Account>();
  private readonly troubles = new Set<string>();

  private readonly listener: LogListener = (level, message) => {
    const account = level === "error" || level === "warning" ? this.open.at(-1)?.account : undefined;
    if (!account) return;
    account.lastMessage = message;
    if (level === "error" && this.hasRoom(account.errors)) account.errors.push(message);
  };

  constructor(private readonly log: Log) {
    log.listeners.push(this.listener);
  }

  close(): void {
    this.log.listeners.splice(this.log.listeners.indexOf(this.listener), 1);
  }

  promiseDefined(promise: KeptPromise): void {
    const { observers } = this;
    for (let i = 0; i < observers.length; i++) observers[i].promiseDefined?.(new Account(promise, this.log));
  }

  objectVisited(path: string): void {
    const { observers } = this;
    for (let i = 0; i < observers.length; i++) observers[i].objectVisited?.(this.log.concealed(path));
  }

  promiseEntered(promise: KeptPromise, startedAt = performance.now()): void {
    const account = new Account(promise, this.log);
    this.open.push({ account, startedAt, notKeptAtStart: this.tally.notKept });
    for (let i = 0; i < this.observers.length; i++) this.observers[i].promiseEntered?.(account);
  }

  /** Called before the change is made. */
  diffOf(files: FileReader, change: FileChange): string | undefined {
    return this.observers.some(({ wantsDiffs }) => wantsDiffs)
      ? onDemand(diffOfSteps)(files, change)
      : undefined;
  }

  changeEnded(promise: KeptPromise, change: Change, ending: ChangeEnding): void {
    const open = this.open.at(-1), { outcome } = ending;
    // What is saved here is what the waiting edits made.
    if (open?.waiting && "steps" in change && change.steps.some((step) => "install" in step)) {
      this.settle(open, outcome);
    }
    if (outcome === "kept" || outcome === "skipped") return;
    const event = this.shownChange(promise, change, ending);
    if (open && this.hasRoom(open.account.changes)) open.account.changes.push(event);
    for (const observer of this.observers) observer.changeEnded?.(event);
  }

  promiseLeft(promise: KeptPromise, outcome: Outcome): void {
    const open = this.open.pop()!, { account } = open, caller = this.open.at(-1);
    // No change has saved them, so they left the file as it was.
    if (open.waiting) this.settle(open, isSuccess(outcome) || outcome === "warned" ? "kept" : outcome);
    for (let i = 0; i < this.observers.length; i++) this.observers[i].promiseLeft?.(account, outcome);
    if (outcome === "skipped") return;
    account.outcome = outcome;
    account.milliseconds = performance.now() - open.startedAt;
    const { counts } = promise.type;
    if (counts === "by-children") {
      account.isCounted = !isSuccess(outcome) && open.notKeptAtStart === this.tally.notKept;
    }
    if (counts !== "with-caller" || !caller) return this.emit(account);
    // The caller's outcome does not show that an edit has failed, or has only warned by its own policy.
    account.isCounted = outcome === "warned" ? promise.onlyWarns : !isSuccess(outcome);
    const waiting = caller.waiting ??= [];
    // Only the last attempt at an edit counts.
    const earlier = caller.retried?.get(promise.key);
    if (earlier && waiting.includes(earlier)) waiting.splice(waiting.indexOf(earlier), 1);
    if (account.isCounted && promise.wantsRetry) (caller.retried ??= new Map()).set(promise.key, account);
    if (account.isCounted || promise.common.action || this.hasRoom(waiting)) waiting.push(account);
  }

  /** Whether an edit of the promise under way has failed, and has not been made in a later pass. */
  get hasFailedEdits(): boolean {
    return this.open.at(-1)?.waiting?.some(({ outcome }) => outcome === "failed") ?? false;
  }

  /** The error ends the run, and is logged there, once no promise is under way. */
  promiseAborted(promise: KeptPromise, error: string): void {
    if (!promise.isSensitive) this.listener("error", this.log.concealed(error));
  }

  promiseStuck(promise: KeptPromise, error: string): void {
    const account = new Account(promise, this.log);
    account.outcome = "failed";
    account.lastMessage = this.log.concealed(error);
    if (!promise.isSensitive) account.errors.push(account.lastMessage);
    this.stuck.set(promise.node, account);
  }

  /** The promise is about to get another chance. */
  forgetStuck(node: PromiseNode): void {
    if (this.stuck.size > 0) this.stuck.delete(node);
  }

  /** At the end of a bundle's call, or of the run: the promises that are still stuck have failed. */
  failStuck(bundle?: Bundle): void {
    if (this.stuck.size === 0) return;
    for (const [node, account] of this.stuck) {
      if (bundle && node.section.bundle !== bundle) continue;
      this.stuck.delete(node);
      this.emit(account);
    }
  }

  /** Logs and counts trouble that belongs to no promise, once. The message must quote none of a promise's content. */
  failBesidePromises(cause: string): void {
    if (!addIfNew(this.troubles, cause)) return;
    this.log.disclose("error", cause);
    const message = this.log.concealed(cause);
    this.emit({
      type: "agent",
      promiser: "",
      place: NOWHERE,
      isSensitive: false,
      traits: {},
      outcome: "failed",
      isCounted: true,
      changes: [],
      errors: [message],
      message,
      milliseconds: 0,
    });
  }

  private emit(event: OutcomeEvent): void {
    if (event.isCounted) this.tally.add(event);
    for (let i = 0; i < this.observers.length; i++) this.observers[i].promiseEnded?.(event);
  }

  /** An edit has repaired nothing until its file is saved, so it takes on the outcome of that. */
  private settle(open: Open, saved: Outcome): void {
    for (const account of open.waiting?.splice(0) ?? []) {
      const hasEdited = !account.isCounted && account.outcome !== "kept";
      if (hasEdited && saved === "skipped") continue;
      if (hasEdited && saved !== "skipped") {
        account.outcome = saved;
        account.changes = saved === "kept"
          ? []
          : account.changes.map((change) => ({ ...change, outcome: saved }));
      }
      this.emit(account);
    }
  }

  private hasRoom(list: readonly unknown[]): boolean {
    return list.length < FEW || this.observers.some(({ wantsDetails }) => wantsDetails);
  }

  private shownChange(promise: KeptPromise, change: Change, ending: ChangeEnding): ChangeEvent {
    const shown = (text: string | undefined) => text && this.log.concealed(text);
    const { kind, target } = change, { outcome, isAssumed } = ending;
    const move = "steps" in change ? change.steps.find((step) => "move" in step) : undefined;
    const event = {
      kind,
      target: promise.isSensitive && !("steps" in change)
        ? new Account(promise, this.log).promiser
        : this.log.concealed(target),
      outcome,
      description: `${kind} (sensitive)`,
      means: "steps" in change ? "steps" : "edit" in change ? "edit" : "apply",
      isAssumed,
      movesTo: shown(move && pathOf(move.to)),
      packages: "apply" in change ? change.packages : undefined,
    } as const;
    const showsContent = "steps" in change &&
      change.steps.some((step) => "install" in step || "remove" in step);
    if (promise.isSensitive || (ending.isFileSecret && showsContent)) return event;
    return {
      ...event,
      description: this.log.concealed(change.intent),
      before: shown(change.before),
      after: shown(change.after),
      diff: shown(ending.diff),
      done: shown(change.done),
    };
  }
}
