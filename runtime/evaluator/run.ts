import type { Host } from "../host/host.ts";
import type { Release, ReleaseName } from "../language/releases.ts";
import type { Log } from "../output/log.ts";
import type { State } from "../state/state.ts";
import type { CommandContext } from "./function_definition.ts";
import type { Gaps } from "./gaps.ts";
import type { Mode } from "./keeping/conduct.ts";
import type { Door } from "./keeping/door.ts";
import type { OutcomeStream } from "./keeping/outcome_stream.ts";
import type { Language } from "./language.ts";
import type { CheckContext } from "./promise_type.ts";

/**
 * Which functions may be called: those without effects, those that read the host too, also those that run
 * commands in a promise tagged simulate_safe, or all.
 */
export type AllowedEffects = "none" | "reads-host" | "simulate-safe" | "runs-command";

export interface Settings {
  readonly component: string;
  readonly mode: Mode;
  readonly compatibility: ReleaseName | undefined;
  readonly ignoreLocks: boolean;
  /** A promise with an unresolved variable fails. */
  readonly strict: boolean;
  readonly allowedEffects: AllowedEffects;
}

/** One evaluation of a policy, as the runner and the programs see it. Nothing of it is global. */
export interface Run extends CheckContext, CommandContext {
  readonly language: Language;
  readonly log: Log;
  readonly gaps: Gaps;
  readonly state: State;
  readonly realHost: Host;
  readonly door: Door;
  readonly outcomes: OutcomeStream;
  /** Common control may name it while the policy loads, if nothing else has. */
  release: Release;
  /** Narrowed while the policy loads, once it is known to be broken. */
  allowedEffects: AllowedEffects;
  /** Set by one of `abortclasses`; the run ends after the current promise. */
  abortReason: string | undefined;
  onScanned: ((path: string) => void) | undefined;
  epoch: number;

  /** For work beside the promises: a failure is logged and counted, and stops nothing. */
  logFailure(work: () => void): void;
  dispose(): void;
}
