import type { ActivePromise, PromiseType } from "../promise_type.ts";

/** A promise under way, as the door and the stream of outcomes see it. */
export interface KeptPromise extends ActivePromise {
  readonly type: PromiseType;
  /** It, a promise that called it, or one of its edits is `sensitive`. */
  isSensitive: boolean;
  changeCount: number;
  /** Whether its latest change is logged as made. */
  isToldAsMade: boolean;
}
