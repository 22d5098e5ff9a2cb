/** What observers are told. All text in it has been through the redactor. */
import type { PackageQuery } from "../../host/packages/package.ts";
import type { Bundle, Call, PromiseNode } from "../../language/syntax_tree.ts";
import type { CommonAttrs } from "../common_attributes.ts";
import type { Traits } from "../promise_type.ts";
import type { Outcome } from "./outcome.ts";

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

/** Where a promise is written. */
export interface Place {
  readonly bundle: string;
  readonly file: string;
  readonly absoluteFile: string;
  readonly line: number;
}

export interface PromiseFacts {
  readonly type: string;
  readonly promiser: string;
  readonly place: Place;
  readonly isSensitive: boolean;
  readonly handle?: string;
  readonly comment?: string;
  readonly action?: Pick<NonNullable<CommonAttrs["action"]>, "audit" | "log_level" | "measurement_class">;
  readonly traits: Traits;
}

export interface ShownPromise extends PromiseFacts {
  readonly node: PromiseNode;
}

export interface ChangeEvent {
  readonly kind: string;
  readonly target: string;
  readonly outcome: Outcome;
  readonly description: string;
  readonly before?: string;
  readonly after?: string;
  readonly diff?: string;
  /** What the log says once it is made. */
  readonly done?: string;
  readonly means: "steps" | "edit" | "apply";
  /** It was held back, and what follows from it is not known. */
  readonly isAssumed: boolean;
  /** The new path of a file that is moved. */
  readonly movesTo?: string;
  readonly packages?: readonly PackageQuery[];
}

/** How a promise came out. Trouble that belongs to no promise has the type "agent". */
export interface OutcomeEvent extends PromiseFacts {
  readonly outcome: Exclude<Outcome, "skipped">;
  /** False where its caller, or the promises that it called, count in its place. */
  readonly isCounted: boolean;
  /** The first few, unless an observer wants details. */
  readonly changes: readonly ChangeEvent[];
  readonly errors: readonly string[];
  /** Its last error or warning. */
  readonly message?: string;
  readonly milliseconds: number;
}

/** Follows a run. The summary, exit status, JSON and records all derive from `promiseEnded`. */
export interface Observer {
  /** It needs every edit, change and error, which a large run otherwise need not hold in memory. */
  readonly wantsDetails?: boolean;
  readonly wantsDiffs?: boolean;
  changeEnded?(change: ChangeEvent): void;
  /** For an edit, this waits until its file has been saved or left alone. */
  promiseEnded?(event: OutcomeEvent): void;
  /** Work that belongs to no promise. */
  workEnded?(name: string, milliseconds: number): void;
  runEnded?(): void;

  bundleStarted?(bundle: Bundle): void;
  bundleEnded?(bundle: Bundle, outcome: Outcome): void;
  /** Around all the iterations of a promise in one pass, its functions included. */
  evaluationStarted?(node: PromiseNode): void;
  evaluationEnded?(node: PromiseNode, promiser: string): void;
  promiseSkipped?(node: PromiseNode, promiser: string, reason: SkipReason): void;
  /** A promise that only defines a variable or class has been evaluated. Those are neither entered nor ended. */
  promiseDefined?(promise: ShownPromise): void;
  /** Around a promise's check. */
  promiseEntered?(promise: ShownPromise): void;
  promiseLeft?(promise: ShownPromise, outcome: Outcome): void;
  /** A promise that covers many files has come to one more. */
  objectVisited?(path: string): void;
}
