import type { Log } from "../../output/log.ts";
import type { ExecutorPolicy } from "./executor_policy.ts";

/** Minutes that a stall or a step of the clock has skipped still count, this far back. */
const CATCH_UP_MINUTES = 5;

/** Decides when runs start. Times are seconds since the epoch. */
export class Timetable {
  #lastMinute: number | undefined;
  /** When the run that is waiting out the splay became due. */
  #dueSince: number | undefined;

  constructor(private readonly policy: ExecutorPolicy, private readonly log: Log) {}

  /** Whether a run starts now. Each minute is judged once, however often this is asked. */
  startsRun(now: number): boolean {
    const minute = Math.floor(now / 60);
    const hasWaited = this.#takeRun(now);
    if (minute !== this.#lastMinute) this.#enter(minute, now);
    return this.#takeRun(now) || hasWaited;
  }

  /** How long until it is worth asking again. */
  secondsToWait(now: number): number {
    return Math.max(0, Math.min((Math.floor(now / 60) + 1) * 60, this.#startTime()) - now);
  }

  #takeRun(now: number): boolean {
    if (now < this.#startTime()) return false;
    this.#dueSince = undefined;
    return true;
  }

  /** Worked out anew each time, so that a corrected `splaytime` frees a waiting run. */
  #startTime(): number {
    return (this.#dueSince ?? Infinity) + this.policy.settings.splaySeconds;
  }

  #enter(minute: number, now: number): void {
    const last = this.#lastMinute;
    this.#lastMinute = minute;
    if (last !== undefined) this.policy.refresh();
    if (this.#dueSince !== undefined) {
      // The clock may have been set back.
      this.#dueSince = Math.min(this.#dueSince, now);
      return;
    }
    const first = last === undefined || last > minute
      ? minute
      : Math.max(last + 1, minute - CATCH_UP_MINUTES);
    for (let judged = minute; judged >= first; judged--) {
      const entry = this.policy.entryDueAt(judged * 60);
      if (entry === undefined) continue;
      this.log.verbose(`'${entry}' holds, so a run starts in ${this.policy.settings.splaySeconds} s`);
      this.#dueSince = last === undefined ? now : judged * 60;
      return;
    }
  }
}
