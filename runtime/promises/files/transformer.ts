/** The `transformer` step. */
import { Failure } from "../../base/errors.ts";
import { dirname } from "../../base/paths.ts";
import type { Outcome } from "../../evaluator/outcome.ts";
import type { Changes } from "../../evaluator/promise_type.ts";
import { wordsOfCommand } from "./file_command.ts";
import type { FileJob } from "./job.ts";

function outcomeOf({ promise }: FileJob, exitCode: number | undefined): Outcome {
  const { kept_returncodes, repaired_returncodes, failed_returncodes } = promise.common.classes ?? {};
  if (!kept_returncodes && !repaired_returncodes && !failed_returncodes) {
    return exitCode === 0 ? "repaired" : "failed";
  }
  const lists = (codes: readonly string[] = []) => codes.some((code) => Number(code) === exitCode);
  return lists(failed_returncodes)
    ? "failed"
    : lists(repaired_returncodes)
    ? "repaired"
    : lists(kept_returncodes)
    ? "kept"
    : "failed";
}

export function* transform(job: FileJob, path: string, command: string): Changes {
  const { log } = job.context;
  const { sensitive } = job.promise.common;
  const shown = sensitive ? "a sensitive command" : `'${command}'`;
  yield {
    kind: "transform",
    target: path,
    intent: `transform file '${path}' with ${shown}`,
    done: `Transformer '${path}' => ${shown} seemed to work ok`,
    apply(host) {
      log.info(`Transforming '${path}' with ${shown}`);
      const { exitCode } = host.commands.run({
        argv: wordsOfCommand(command, path),
        directory: dirname(path),
        onLine: (line) => sensitive || log.info(line),
      });
      // The closing space is 3.21's.
      log.info(`Transformed '${path}' with ${shown} `);
      const outcome = outcomeOf(job, exitCode);
      if (outcome !== "failed") return outcome;
      throw new Failure(exitCode === undefined ? "it was ended by a signal" : `it returned ${exitCode}`);
    },
  };
}
