/** The `transformer` step. */
import { Failure } from "../../base/errors.ts";
import { dirname } from "../../base/paths.ts";
import type { Changes } from "../../evaluator/change.ts";
import { worseOutcome } from "../../evaluator/keeping/outcome.ts";
import { objectionsToRunning } from "../../host/processes/executable.ts";
import { outcomeOfSuccess, verdictsOn } from "../exit_codes.ts";
import { wordsOfCommand } from "./file_command.ts";
import type { FileJob } from "./job.ts";

export function* transform(
  { promise, context: { log, release }, files }: FileJob,
  path: string,
  command: string,
): Changes {
  const argv = wordsOfCommand(command, path);
  const objections = objectionsToRunning(files, argv[0]);
  if (objections) {
    throw new Failure(
      `Transformer '${command}' for file '${path}' failed: ${objections[0] ?? "it is not executable"}`,
    );
  }
  yield {
    kind: "transform",
    target: path,
    intent: `transform file '${path}' with '${command}'`,
    onSuccess: outcomeOfSuccess(promise.common),
    apply(host) {
      log.info(`Transforming '${path}' with '${command}'`);
      const result = host.commands.run({
        argv,
        directory: dirname(path),
        onLine: (line) => log.info(line),
      });
      // The closing space is 3.21's.
      log.info(`Transformed '${path}' with '${command}' `);
      const verdicts = verdictsOn(result, promise.common, promise.promiser, release);
      for (const { level, message, outcome } of verdicts) {
        log.at(level, message);
        promise.record(outcome);
      }
      const outcome = verdicts.map((verdict) => verdict.outcome).reduce(worseOutcome);
      if (outcome === "failed") log.error(`Transformer '${path}' => '${command}' returned error`);
      else log.info(`Transformer '${path}' => '${command}' seemed to work ok`);
      return outcome;
    },
  };
}
