import type { Bundle, Call, PromiseNode } from "../../language/syntax_tree.ts";
import type { Outcome } from "./outcome.ts";
import type { ActivePromise, Change } from "../promise_type.ts";

/** Why a promise, or one iteration of it, did not run. */
export type SkipReason =
  | { readonly kind: "guard" | "if" | "unless"; readonly expression: string; readonly call?: Call }
  | { readonly kind: "empty-list"; readonly variable: string }
  | { readonly kind: "unresolved"; readonly attribute: string; readonly text: string }
  | { readonly kind: "depends-on"; readonly handle: string }
  | { readonly kind: "too-soon"; readonly finishedAt: number; readonly ifelapsed: number }
  | { readonly kind: "held"; readonly pid: number; readonly since: number }
  | { readonly kind: "no-lock"; readonly ifelapsed: number }
  | { readonly kind: "already-done" };

/** Follows a run. Records, summaries, JSON, diffs and explanations are all observers. */
export interface Observer {
  bundleStarted?(bundle: Bundle): void;
  bundleEnded?(bundle: Bundle, outcome: Outcome): void;
  promiseSkipped?(node: PromiseNode, promiser: string, reason: SkipReason): void;
  /** Around all the iterations of a promise in one pass, its functions included. */
  evaluationStarted?(node: PromiseNode): void;
  evaluationEnded?(node: PromiseNode): void;
  /** A promise that only defines a variable or class has been evaluated. Those neither start nor end. */
  promiseDefined?(promise: ActivePromise): void;
  promiseStarted?(promise: ActivePromise): void;
  /** A promise that covers many files has come to one more. */
  objectVisited?(path: string): void;
  changeProposed?(promise: ActivePromise, change: Change): void;
  changeEnded?(promise: ActivePromise, change: Change, outcome: Outcome): void;
  promiseEnded?(promise: ActivePromise, outcome: Outcome, milliseconds: number): void;
  runEnded?(): void;
}
