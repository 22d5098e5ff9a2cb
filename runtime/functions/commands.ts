/** Functions that run commands and modules. */
import { Failure } from "../base/errors.ts";
import { toJson } from "../base/json.ts";
import { isAbsolute, joinPath } from "../base/paths.ts";
import { type CommandContext, defineFunction, optional } from "../evaluator/function_definition.ts";
import { ModuleReader, prepareForModule } from "../evaluator/module_protocol.ts";
import { shellCommand, splitCommandLine } from "../host/processes/command_line.ts";
import { objectionsToRunning } from "../host/processes/executable.ts";
import { oneOf, text } from "../language/kinds.ts";
import { Data } from "../language/values.ts";
import { falseOnFailure } from "./failures.ts";
import { FILE, linesOf, readText } from "./file_reading.ts";
import { anyText } from "./parameters.ts";
import { beforeNul, trimSpaceAtEnd } from "./strings.ts";

const COMMAND = text("The command line. Without a shell it must start with an absolute path.", {
  range: ".+",
});
const SHELL = oneOf(["noshell", "useshell", "powershell"], "Whether `/bin/sh` reads the line.");
const STREAMS = optional(oneOf(["both", "stdout", "stderr"], "The output to keep; by default both."));
const RUNS = { category: "utils", effects: "runs-command", cached: true } as const;

type Shell = ReturnType<typeof SHELL.read>;

/** Throws `Failure` when the line may not be run. */
function argumentsOf(context: CommandContext, line: string, shell: Shell): string[] {
  if (shell === "powershell") throw new Failure("Powershell is only supported on Windows");
  const words = splitCommandLine(line);
  const program = words[0] ?? "";
  if (isAbsolute(program)) {
    const objections = objectionsToRunning(context.host.files, program);
    if (objections) {
      throw new Failure([...objections, `'${line}' is assumed to be executable but isn't`].join("; "));
    }
  } else if (shell === "noshell") throw new Failure(`'${line}' does not have an absolute path`);
  return shell === "useshell" ? shellCommand(line) : words;
}

function execute(context: CommandContext, line: string, shell: Shell, streams = "both") {
  const argv = argumentsOf(context, line, shell);
  const stderr = streams === "both" ? "merge" : streams === "stdout" ? "discard" : "capture";
  const { output, errorOutput, exitCode = -1 } = context.runCommand({ argv, stderr });
  return {
    output: trimSpaceAtEnd(beforeNul(streams === "stderr" ? errorOutput : output)),
    exit_code: exitCode,
  };
}

function returnsZero(context: CommandContext, line: string, shell: Shell): boolean {
  const argv = argumentsOf(context, line, shell);
  return context.runCommand({ argv, onLine: (output) => context.log.print(output) }).exitCode === 0;
}

function useModule(context: CommandContext, name: string, args: string): boolean {
  const { files, directories, self } = context.host;
  const path = joinPath(directories.work, "modules", name);
  const status = files.stat(path);
  if (!status) throw new Failure(`Plug-in module '${path}' not found`);
  if (status.uid !== 0 && status.uid !== self.uid) {
    throw new Failure(`Module '${path}' is not owned by root or by the user who runs the agent`);
  }
  const objections = objectionsToRunning(files, path);
  if (objections) throw new Failure([...objections, `Module '${path}' may not be run`].join("; "));
  const reader = new ModuleReader(context, path);
  const environment = prepareForModule(context);
  const argv = [path, ...splitCommandLine(args)];
  return context.runCommand({ argv, environment, onLine: (line) => reader.read(line) }).exitCode === 0;
}

export const COMMAND_FUNCTIONS = {
  execresult: defineFunction({
    ...RUNS,
    doc: "The output of a command, without white space at its end, whatever its exit code.",
    params: [COMMAND, SHELL, STREAMS],
    returns: "string",
    examples: [['execresult("/bin/echo a;b", "noshell")', "a;b"], [
      'execresult("echo a; echo b >&2", "useshell", "stderr")',
      "b",
    ]],
    run: ([line, shell, streams], context) => execute(context, line, shell, streams).output,
  }),
  execresult_as_data: defineFunction({
    ...RUNS,
    doc: "The `output` and the `exit_code` of a command.",
    params: [COMMAND, SHELL, STREAMS],
    returns: "data",
    examples: [['execresult_as_data("echo a; exit 3", "useshell", "both")', '{"exit_code":3,"output":"a"}']],
    run: ([line, shell, streams], context) => new Data(toJson(execute(context, line, shell, streams))),
  }),
  returnszero: defineFunction({
    ...RUNS,
    doc: "True when a command exits with 0.",
    params: [COMMAND, SHELL],
    returns: "context",
    examples: [['returnszero("/bin/true", "noshell")', true], ['returnszero("exit 1", "useshell")', false]],
    run: ([line, shell], context) => falseOnFailure(context, () => returnsZero(context, line, shell)),
  }),
  usemodule: defineFunction({
    doc:
      "Runs a module from the work directory's `modules`, and defines what it prints. True when it exits with 0.",
    category: "utils",
    params: [anyText("The module's name."), anyText("Its arguments.")],
    returns: "context",
    effects: "runs-command",
    run: ([name, args], context) => useModule(context, name, args),
  }),
  read_module_protocol: defineFunction({
    doc:
      "Defines the variables and classes in a file written as a module's output. True when it can be read.",
    category: "io",
    params: [FILE],
    returns: "context",
    effects: "reads-host",
    run([path], context) {
      const content = readText(context, path, 0, "expected");
      const reader = new ModuleReader(context, path);
      for (const line of linesOf(content ?? "")) reader.read(line);
      return content !== undefined;
    },
  }),
};
