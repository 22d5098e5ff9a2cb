/** Runs the commands of a `package_method` body. */
import { compileRegex } from "../../../../wasm-core/regex.ts";
import { Failure } from "../../../base/errors.ts";
import { basename } from "../../../base/paths.ts";
import type { Context } from "../../../evaluator/open_run.ts";
import { quoteForShell, shellCommand, splitCommandLine } from "../../../host/processes/command_line.ts";
import type { Command, CommandResult } from "../../../host/processes/commands.ts";
import type { PackageMethod } from "./schema.ts";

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

export class Manager {
  private readonly usesShell: boolean;

  constructor(readonly method: PackageMethod, readonly context: Context) {
    this.usesShell = method.package_commands_useshell ?? true;
  }

  /** A path as one word of a command. */
  quote(path: string): string {
    if (this.usesShell) return quoteForShell(path);
    if (path.includes('"')) throw new Failure(`The package file '${path}' has a double quote in its name`);
    return `"${path}"`;
  }

  ask(command: string, options: Partial<Command> = { stderr: "discard" }): CommandResult {
    const argv = this.usesShell ? shellCommand(command) : splitCommandLine(command);
    return this.context.host.commands.run({ argv, ...options });
  }

  /** Quotes the output in the log, and gives it line by line. */
  run(command: string): { result: CommandResult; lines: string[] } {
    const label = command.replace(/^\/\S*\//, "").slice(0, LABEL_WIDTH).padStart(LABEL_WIDTH);
    const lines: string[] = [];
    const onLine = (line: string) => {
      lines.push(line);
      this.context.log.info(`Q:${label} ...:${line}`);
    };
    return { result: this.ask(command, { onLine }), lines };
  }
}
