import type { DataReading } from "../base/data_reading.ts";
import type { Evaluation } from "./evaluation.ts";

/** A file with one fault often has it on every line. */
const MOST_DOUBTS = 10;

/** How this run reads data. `origin` names the data in messages, as in "'/etc/site.json'". */
export function dataReading(
  context: Evaluation,
  origin: string,
  level = context.release.doubtfulDataLevel,
): DataReading {
  let count = 0;
  return {
    dialect: context.release,
    onDoubt(doubt) {
      if (++count > MOST_DOUBTS + 1) return;
      const message = `In ${origin}, ${count > MOST_DOUBTS ? "further faults are not shown" : doubt}`;
      if (level === "verbose") context.log.verbose(message);
      else context.reportOnce(message, level);
    },
  };
}
