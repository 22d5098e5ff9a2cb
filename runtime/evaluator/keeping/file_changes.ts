/** Hands a change's steps to their interpreter, with the guards that only a real run has. */
import { Failure, SystemError } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { FileSystem } from "../../host/files/file_system.ts";
import type { StagedBatch } from "../../host/files/steps/staged_batch.ts";
import type { Install } from "../../host/files/steps/steps.ts";
import { takeSteps } from "../../host/files/steps/take_steps.ts";
import type { Host } from "../../host/host.ts";
import { splitCommandLine } from "../../host/processes/command_line.ts";
import type { FileChange } from "../change.ts";
import type { Outcome } from "./outcome.ts";

interface RealRun {
  readonly host: Host;
  readonly validator: string | undefined;
  /** A validator may quote the file, so its output is then left out. */
  readonly isFileSecret: boolean;
  readonly batch: StagedBatch | undefined;
}

const OUTCOMES = { made: "repaired", needless: "kept", stale: "skipped" } as const;

function validate({ host: { commands }, isFileSecret }: RealRun, command: string, candidate: string): void {
  const { exitCode, output } = commands.run({ argv: [...splitCommandLine(command), candidate] });
  if (exitCode === 0) return;
  const ending = exitCode === undefined ? "was ended by a signal" : `exited with ${exitCode}`;
  const words = isFileSecret ? "" : output.trim();
  throw new Failure(`the new content was rejected: '${command}' ${ending}${words && `: ${words}`}`);
}

/** Keeps other agents from replacing an edited file between this one's last look at it and its own rename. */
function turnToCommit({ files, directories }: Host): Disposable | undefined {
  try {
    return files.lock(joinPath(directories.state, "edits.lock"), true);
  } catch (error) {
    // A full or read-only work directory must not stop repairs elsewhere.
    if (error instanceof SystemError) return undefined;
    throw error;
  }
}

/** Without `real`, the files are an overlay, which no command can be shown. */
export function makeFileChange(
  { clearing, steps }: FileChange,
  files: FileSystem,
  real: RealRun | undefined,
): Outcome {
  const command = real?.validator;
  const guards = real && {
    validate: command === undefined ? undefined : (candidate: string) => validate(real, command, candidate),
    turnToCommit: () => turnToCommit(real.host),
    stagedAhead: (step: Install) => real.batch?.take(step),
  };
  return OUTCOMES[takeSteps(files, [...clearing?.steps ?? [], ...steps], guards)];
}
