import { Failure } from "../../base/errors.ts";
import { isAbsolute, joinPath } from "../../base/paths.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import { splitCommandLine } from "../../host/processes/command_line.ts";
import { objectionsToRunning } from "../../host/processes/executable.ts";
import { outcomeOfSuccess } from "../exit_codes.ts";
import { type CommandPromise, Execution } from "./execution.ts";
import { COMMAND_ATTRIBUTES } from "./schema.ts";

const SHELL_SYNTAX = /[;&|<>()$`*?[\\'"]/;

/** The shell finds its own programs, and a path inside another root cannot be judged from outside it. */
function objectionsToProgram(
  { promiser, attrs: { contain } }: CommandPromise,
  usesShell: boolean,
  context: CheckContext,
): string[] | undefined {
  const program = splitCommandLine(promiser)[0] ?? "";
  if (usesShell && (!isAbsolute(program) || SHELL_SYNTAX.test(program))) return undefined;
  if (!program.includes("/")) {
    return [`Proposed executable file '${program}' doesn't exist; give its full path`];
  }
  if (contain?.chroot !== undefined) return undefined;
  return objectionsToRunning(
    context.host.files,
    isAbsolute(program) ? program : joinPath(contain?.chdir ?? ".", program),
  );
}

export const commands = definePromiseType({
  name: "commands",
  doc: "Runs a program. The promiser is its path, with any arguments. An exit code of 0 counts as a repair.",
  attributes: COMMAND_ATTRIBUTES,
  traitsOf: () => ({ isWorthTiming: true }),
  *check(promise, context) {
    const { attrs: { contain }, common: { action } } = promise;
    if (contain?.useshell === "powershell") throw new Failure("Powershell is only supported on Windows");
    const execution = new Execution(promise, context);
    const { commandLine } = execution;
    if (contain?.preview && execution.hidesOutput) {
      throw new Failure("no_output and preview are mutually exclusive");
    }
    const objections = objectionsToProgram(promise, execution.usesShell, context);
    if (objections) {
      objections.forEach((objection) => context.log.error(objection));
      throw new Failure(`'${promise.promiser}' promises to be executable but isn't`);
    }

    yield {
      kind: "execute",
      target: commandLine,
      intent: `execute '${commandLine}'`,
      warning: promise.onlyWarns
        ? `Command '${commandLine}' needs to be executed, but only warning was promised`
        : `Would execute script '${commandLine}'`,
      apply: (host) => action?.background ? execution.startInBackground(host) : execution.run(host),
      onSuccess: outcomeOfSuccess(promise.common),
      endsLater: action?.background,
      announce: () => execution.announce(),
      preview: contain?.preview && !promise.onlyWarns ? (host) => execution.run(host) : undefined,
    };
  },
});
