import type { ActivePromise } from "../evaluator/promise_type.ts";

/** What is gathered about a promise while it is under way. */
export interface Account {
  readonly promise: ActivePromise;
  /** It is `sensitive`, or was called by a promise that is. Nothing of its content is recorded. */
  readonly isSensitive: boolean;
  /** Its first repairs, if it is audited. */
  readonly changes: string[] | undefined;
  /** Its last error or warning. */
  message: string | undefined;
}

const LONGEST_TEXT = 240;

export function shorten(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text;
}

export function nameOf({ promise, isSensitive }: Account): string {
  return isSensitive ? "(sensitive)" : shorten(promise.promiser);
}

/** Such as "files: /etc/motd". */
export function titleOf(account: Account): string {
  return `${account.promise.node.section.type.text}: ${nameOf(account)}`;
}
