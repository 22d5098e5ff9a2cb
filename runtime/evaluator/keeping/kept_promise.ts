import type { Action } from "../change.ts";
import type { UnresolvedVariable } from "../gaps.ts";
import type { ActivePromise, PromiseType } from "../promise_type.ts";

/** A promise under way, as the door and the stream of outcomes see it. */
export interface KeptPromise extends ActivePromise {
  readonly type: PromiseType;
  /** It, a promise that called it, or one of its edits is `sensitive`. */
  isSensitive: boolean;
  /** What tells it from every other promise, and from its own other iterations. Empty until it is about to run. */
  readonly key: string;
  readonly wantsRetry: boolean;
  /** A variable that it has waited for in vain, so that it must change nothing. */
  readonly awaited: UnresolvedVariable | undefined;
  /** The change that it has started, and whose end is yet to be told. */
  unfinished: { readonly action: Action; readonly isAssumed: boolean } | undefined;
  changeCount: number;
  /** Whether its latest change is logged as made. */
  isToldAsMade: boolean;
}
