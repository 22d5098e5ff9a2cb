import { Failure } from "./errors.ts";

/** Bounds far above real use, so that runaway input ends in a quick error. */
export const LIMITS = {
  policyFileBytes: 64 * 1024 * 1024,
  editedFileBytes: 256 * 1024 * 1024,
  identifierBytes: 1024,
  nestingDepth: 200,
  bundleCallDepth: 200,
  iterationsPerPromise: 2_000_000,
  listItems: 5_000_000,
  listBytes: 256 * 1024 * 1024,
  dataItems: 5_000_000,
  streamBytes: 64 * 1024 * 1024,
  commandOutputBytes: 256 * 1024 * 1024,
  expandedTextBytes: 64 * 1024 * 1024,
} as const;

export type Limit = keyof typeof LIMITS;

export class LimitExceeded extends Failure {}

export function limitWords(limit: Limit): string {
  return limit.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}

export function limitMessage(limit: Limit): string {
  return `the limit on ${limitWords(limit)} (${LIMITS[limit]}) is exceeded`;
}

export function enforceLimit(limit: Limit, amount: number): void {
  if (amount > LIMITS[limit]) throw new LimitExceeded(limitMessage(limit));
}

/** Hands back each text of a list that is being made, until they are too long together. */
export function listMeter(): (text: string) => string {
  let bytes = 0;
  return (text) => {
    enforceLimit("listBytes", bytes += text.length);
    return text;
  };
}

/** The engine's own bounds, on the length of a string and the depth of its stack, lie beyond ours. */
export function asLimitFailure(error: unknown): unknown {
  if (!(error instanceof RangeError)) return error;
  if (error.message.includes("string length")) return new LimitExceeded(limitMessage("expandedTextBytes"));
  return error.message.includes("call stack") ? new LimitExceeded(limitMessage("nestingDepth")) : error;
}
