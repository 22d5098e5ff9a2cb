import { ClassStore } from "../../evaluator/classes.ts";
import type { Evaluation } from "../../evaluator/evaluation.ts";
import { Revision } from "../../evaluator/revision.ts";
import { isTimeClass, timeClasses } from "../../host/facts/time.ts";
import type { Host } from "../../host/host.ts";
import { PolicyWatch } from "../../session/policy_watch.ts";
import type { SessionOptions } from "../../session/session.ts";
import { logFailure } from "./log_failure.ts";
import { type Settings, settingsOf } from "./settings.ts";

/** Even an unchanged policy is read this often, since its variables follow the host. */
const FRESH_SECONDS = 3600;
/** What an invalid policy lacks may be a file that is not watched. */
const RETRY_SECONDS = 300;

export interface ExecutorOptions extends Omit<SessionOptions, "component"> {
  readonly host: Host;
}

interface Reading {
  readonly settings: Settings;
  /** All classes but those of the time. */
  readonly classes: readonly string[];
  /** Whether the clock alone decides the schedule. */
  readonly followsClock: boolean;
}

function readingOf(context: Evaluation): Reading {
  const settings = settingsOf(context);
  const named = settings.schedule.flatMap((expression) => context.classes.namesIn(expression));
  const lasting = [...context.classes.globalClasses()].filter(({ tags }) => !tags.includes("time_based"));
  return { settings, classes: lasting.map(({ key }) => key), followsClock: named.every(isTimeClass) };
}

/** The settings in force. It always has some, because only a run of the agent can mend a broken policy. */
export class ExecutorPolicy {
  readonly #watch: PolicyWatch;
  #reading: Reading;
  #readAt = 0;
  #isValid = false;

  constructor(private readonly options: ExecutorOptions) {
    this.#watch = new PolicyWatch({ ...options, component: "executor" });
    this.#reading = this.#read() ?? this.#defaults();
  }

  get settings(): Settings {
    return this.#reading.settings;
  }

  /** Whether the last reading succeeded. */
  get isValid(): boolean {
    return this.#isValid;
  }

  reload(): void {
    const reading = this.#read();
    if (reading) this.#reading = reading;
    else this.options.log.error("The policy cannot be used, so the settings stay as they were");
  }

  /** Reloads if the files, or the classes that the schedule depends on, may have changed. */
  refresh(): void {
    const isOld =
      Math.abs(this.options.host.now() - this.#readAt) >= (this.#isValid ? FRESH_SECONDS : RETRY_SECONDS);
    if (isOld || (this.#isValid && !this.#reading.followsClock) || this.#watch.hasChanged()) this.reload();
  }

  /** The entry of the schedule that holds at that time, if any does. */
  entryDueAt(seconds: number): string | undefined {
    const store = new ClassStore(new Revision());
    try {
      for (const name of this.#reading.classes) store.define(name);
      for (const { name } of timeClasses(new Date(seconds * 1000))) store.define(name);
      return this.settings.schedule.find((expression) => store.holds(expression));
    } finally {
      store.dispose();
    }
  }

  #read(): Reading | undefined {
    const { host, log } = this.options;
    this.#readAt = host.now();
    const reading = logFailure(
      log,
      () => this.#watch.inSession((session) => session.load() ? readingOf(session.context) : undefined),
    );
    this.#isValid = reading !== undefined;
    return reading;
  }

  #defaults(): Reading {
    this.options.log.error("The policy cannot be used, so the default schedule and command apply");
    return this.#watch.inSession(({ context }) => readingOf(context));
  }
}
