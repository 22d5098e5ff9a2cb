import { canonify } from "../../base/canonify.ts";
import { SystemError } from "../../base/errors.ts";
import type { CheckContext } from "../../evaluator/promise_type.ts";
import type { Location } from "../../host/files/file_system.ts";
import { saveArrivals } from "../../state/arrivals.ts";

const SLOT_SECONDS = 300;
const WEEK_SECONDS = 7 * 86400;
/** The epoch fell on a Thursday. */
const FIRST_MONDAY = 4 * 86400;

function slotOf(time: number): number {
  return Math.floor(((time - FIRST_MONDAY) % WEEK_SECONDS + WEEK_SECONDS) % WEEK_SECONDS / SLOT_SECONDS);
}

/** Counts the files below `path`, on its device, by the time of the week at which they were last modified. */
export function scanArrivals(path: string, context: CheckContext): void {
  const { host: { files }, log } = context;
  const counts = new Array<number>(WEEK_SECONDS / SLOT_SECONDS).fill(0);
  const device = files.stat(path)?.device;
  function visit(location: Location): void {
    try {
      using directory = files.openDirectory(location);
      for (const entry of directory.entries()) {
        const status = files.lstat(entry);
        if (!status || status.device !== device) continue;
        if (status.kind === "directory") visit(entry);
        else counts[slotOf(status.mtime)]++;
      }
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      log.verbose(`Left out of the arrival scan: ${error.message}`);
    }
  }
  visit(path);
  context.record(
    "the arrival scan",
    ({ state }) => saveArrivals(state, { name: `scan:${canonify(path)}`, counts }),
  );
}
