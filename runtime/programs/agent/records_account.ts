/** How a promise is named in the agent's records. */
import type { ChangeEvent, PromiseFacts } from "../../evaluator/keeping/events.ts";

const LONGEST_TEXT = 240;

export function shorten(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text;
}

export function wordsFor({ done, description }: ChangeEvent): string {
  return done ?? description;
}

/** Such as "files: /etc/motd". */
export function titleOf({ type, promiser }: PromiseFacts): string {
  return `${type}: ${shorten(promiser)}`;
}
