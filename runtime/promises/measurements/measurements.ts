import { canonify } from "../../base/canonify.ts";
import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/change.ts";
import { type ActivePromise, type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import { readAllLines, readNewLines } from "../../host/files/growing_file.ts";
import { splitCommandLine } from "../../host/processes/command_line.ts";
import { findBookmark, saveBookmark } from "../../state/bookmarks.ts";
import { Extraction, type Reading } from "./extract.ts";
import { MEASUREMENT_ATTRIBUTES, type MeasurementAttrs } from "./schema.ts";

export interface Measurement {
  /** The promise's handle, made canonical. */
  readonly name: string;
  readonly reading: Reading;
  readonly history: NonNullable<MeasurementAttrs["history_type"]>;
  readonly units: string;
  readonly description: string;
}

type MeasurementPromise = ActivePromise<typeof MEASUREMENT_ATTRIBUTES>;

/** A command that hangs must not hold up the next sample. */
const COMMAND_SECONDS = 60;

const noMeasurements = (): Measurement[] => [];

/** What the monitor bundles that have run so far measured. */
export function measurementsOf(context: CheckContext): Measurement[] {
  return context.service(noMeasurements);
}

function linesOf(text: string): string[] {
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

function readFile(
  { promiser: path, attrs }: MeasurementPromise,
  name: string,
  context: CheckContext,
  take: (lines: string[]) => void,
): void {
  const { host: { files }, state } = context;
  if (!attrs.match_value?.track_growing_file) return readAllLines(files, path, take);
  const bookmark = readNewLines(files, path, findBookmark(state, name, path), take);
  context.record(`the place in '${path}'`, ({ state }) => saveBookmark(state, name, path, bookmark));
}

/** Undefined when the command was not run, or failed. */
function* linesOfCommand(command: string): Changes<string[] | undefined> {
  let lines: string[] | undefined;
  yield {
    kind: "measure",
    target: command,
    intent: `run '${command}' for a measurement`,
    apply({ commands }) {
      const argv = splitCommandLine(command);
      const { output, timedOut } = commands.run({ argv, timeoutSeconds: COMMAND_SECONDS });
      if (timedOut) throw new Failure(`it did not end within ${COMMAND_SECONDS} seconds`);
      lines = linesOf(output);
      return "kept";
    },
  };
  return lines;
}

/** A bad value is told of only once all lines are read, so that a growing file's bookmark moves past it. */
function readingOf(
  { attrs, promiser }: MeasurementPromise,
  read: (take: (lines: string[]) => void) => void,
): Reading | undefined {
  const extraction = new Extraction(attrs);
  let failure: Failure | undefined;
  const untilFailure = <Result>(work: () => Result) => {
    try {
      return failure ? undefined : work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failure = error;
    }
  };
  read((lines) => untilFailure(() => extraction.add(lines)));
  const reading = untilFailure(() => extraction.reading());
  if (failure) throw new Failure(`Could not measure '${promiser}': ${failure.message}`);
  return reading;
}

export const measurements = definePromiseType({
  name: "measurements",
  doc: "Has cf-monitord take a value from a file or a command at each sample. The `handle` names the value.",
  attributes: MEASUREMENT_ATTRIBUTES,
  *check(promise, context) {
    const { promiser, attrs, common } = promise;
    const { data_type: type = "string", history_type: history = "static", units = "" } = attrs;
    if (!common.handle) {
      throw new Failure(`The measurement of '${promiser}' needs a handle to name its value`);
    }
    if ((history === "weekly" || history === "scalar") && (type === "string" || type === "slist")) {
      throw new Failure(`A ${history} history of '${promiser}' needs the data_type int, real or counter`);
    }
    const name = canonify(common.handle);
    let reading: Reading | undefined;
    if (attrs.stream_type === "pipe") {
      const lines = yield* linesOfCommand(promiser);
      reading = lines && readingOf(promise, (take) => take(lines));
    } else reading = readingOf(promise, (take) => readFile(promise, name, context, take));
    if (reading === undefined) return context.log.verbose(`Measurement '${name}' found no value`);
    measurementsOf(context).push({ name, reading, history, units, description: common.comment ?? name });
  },
});
