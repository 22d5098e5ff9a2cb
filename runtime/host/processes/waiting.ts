import { sleep } from "./signals.ts";

const FIRST_PAUSE_MS = 2;
const LONGEST_PAUSE_MS = 500;

/** For an effect that lags its cause. False if it has not come in time. */
export function comesTrueWithin(seconds: number, isTrue: () => boolean): boolean {
  const until = performance.now() + seconds * 1000;
  for (let pause = FIRST_PAUSE_MS; !isTrue(); pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    const left = until - performance.now();
    if (left <= 0) return false;
    sleep(Math.ceil(Math.min(pause, left)));
  }
  return true;
}
