/** Runs the commands of a `package_method` body. */
import { compileRegex } from "../../../../wasm-core/regex.ts";
import { Failure } from "../../../base/errors.ts";
import { basename } from "../../../base/paths.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import type { Host } from "../../../host/host.ts";
import { quoteForShell, shellCommand, splitCommandLine } from "../../../host/processes/command_line.ts";
import type { CommandResult, TestCommand } from "../../../host/processes/commands.ts";
import type { PackageMethod } from "./schema.ts";

export interface Ending {
  readonly result: CommandResult;
  readonly lines: readonly string[];
}

const LABEL_WIDTH = 20;

export function captured(pattern: string | undefined, text: string): string | undefined {
  return pattern === undefined ? undefined : compileRegex(pattern).search(text)?.groups[1] || undefined;
}

/** Fills in `$(name)`, `${name}` and `$(this.name)` for each of `values`. */
export function fillIn(template: string, values: Readonly<Record<string, string>>): string {
  return template.replace(
    /\$[({](?:this\.)?(\w+)[)}]/g,
    (reference, name) => Object.hasOwn(values, name) ? values[name] : reference,
  );
}

/** For text from a list or a file's name that goes into a command, inside whatever quotes the policy wrote. */
export function inert(text: string): string {
  if (/^[\w.:+~^%@,=/*-]*$/.test(text)) return text;
  throw new Failure(`'${text}' holds characters that are not safe in a package command`);
}

/** The program of a command, after any `env` and its settings. */
export function programName(command: string): string {
  return basename(splitCommandLine(command).find((word) => !/^\w+=|(^|\/)env$/.test(word)) ?? "");
}

/** For a command whose exit code is its answer. From 126 on, a shell says that it could not run or was killed. */
export function hasAnswered({ exitCode }: CommandResult): boolean {
  return exitCode !== undefined && exitCode < 126;
}

export class Manager {
  private readonly usesShell: boolean;

  constructor(readonly method: PackageMethod, readonly context: CheckContext) {
    this.usesShell = method.package_commands_useshell ?? true;
  }

  /** A path as one word of a command. */
  quote(path: string): string {
    if (this.usesShell) return quoteForShell(path);
    if (path.includes('"')) throw new Failure(`The package file '${path}' has a double quote in its name`);
    return `"${path}"`;
  }

  quoteName(name: string): string {
    return this.usesShell && this.context.release.quotesPackageNames ? quoteForShell(name) : name;
  }

  /** `complete` gives the command what it is to be asked about. */
  ask(command: TestCommand, complete = (line: string) => line): CommandResult {
    return this.context.host.ask(command, (line) => this.wordsOf(complete(line)), { stderr: "discard" });
  }

  run({ commands }: Host, command: string): Ending {
    return this.quoting(command, (onLine) => commands.run({ argv: this.wordsOf(command), onLine }));
  }

  /** As `run`, for the verify command with its packages. */
  verify(line: string): Ending {
    const { host } = this.context, command = this.method.package_verify_command!;
    return this.quoting(line, (onLine) => host.ask(command, () => this.wordsOf(line), { onLine }));
  }

  private wordsOf(command: string): string[] {
    return this.usesShell ? shellCommand(command) : splitCommandLine(command);
  }

  /** Quotes the output in the log, and gives it line by line. */
  private quoting(command: string, run: (onLine: (line: string) => void) => CommandResult): Ending {
    const { log } = this.context, lines: string[] = [];
    const label = log.concealed(command).replace(/^\/\S*\//, "").slice(0, LABEL_WIDTH).padStart(LABEL_WIDTH);
    const result = run((line) => {
      lines.push(line);
      log.info(`Q:${label} ...:${line}`);
    });
    return { result, lines };
  }
}
