import type { ActivePromise } from "../../evaluator/promise_type.ts";

/** What is gathered about a promise while it is under way. Whether it is sensitive is known only at its end. */
export interface Account {
  readonly promise: ActivePromise;
  /** Its first repairs, if it is audited. */
  readonly changes: string[] | undefined;
  /** Its last error or warning. */
  message: string | undefined;
}

const LONGEST_TEXT = 240;

export function shorten(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text;
}

export function nameOf({ promise }: Account): string {
  return shorten(promise.shownPromiser);
}

/** Such as "files: /etc/motd". */
export function titleOf(account: Account): string {
  return `${account.promise.node.section.type.text}: ${nameOf(account)}`;
}
