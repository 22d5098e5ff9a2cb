import { onDemand } from "../base/on_demand.ts";
import { encodeText } from "../base/bytes.ts";
import { Failure, messageOf } from "../base/errors.ts";
import { Log, type LogLevel } from "../output/log.ts";
import { Arguments, type Flags, UsageError } from "./arguments.ts";
import { helpText, manPage, type ProgramDescription } from "./help.ts";
import { versionText } from "./release_in_force.ts";

const STANDARD_FLAGS = {
  help: { short: "h", doc: "Print this help" },
  version: { short: "V", doc: "Print the version" },
  "man-page": { short: "M", doc: "Print the man page" },
} as const;

export const LOG_FLAGS = {
  inform: { short: "I", doc: "Log what is changed" },
  verbose: { short: "v", doc: "Log each step" },
  debug: { short: "d", doc: "Log everything" },
  "log-level": { short: "g", value: "LEVEL", doc: "Log at error, warning, notice, info, verbose or debug" },
  timestamp: { short: "l", doc: "Put the time on each log line" },
  color: { short: "C", value: "WHEN", optionalValue: true, doc: "Colour the log: always, auto or never" },
} as const;

export const LOG_MODULES_FLAG = {
  "log-modules": { value: "MODULES", doc: "Log everything; the debug log is not divided into modules" },
} as const;

export interface Program<Name extends string> extends ProgramDescription {
  readonly flags: Flags<Name>;
  /** For programs with subcommands: options end at the first operand. */
  readonly stopAtOperand?: boolean;
  /** Returns the exit status. The log already follows whichever of `LOG_FLAGS` the program takes. */
  main(args: Arguments<Name>, log: Log): number | Promise<number>;
}

export function defineProgram<const Name extends string>(program: Program<Name>): Program<Name> {
  return program;
}

export function withStandardFlags(program: ProgramDescription): ProgramDescription {
  return { ...program, flags: { ...program.flags, ...STANDARD_FLAGS } };
}

function chosenLevel(args: Arguments<string>): LogLevel | undefined {
  const word = args.value("log-level");
  if (word === undefined) {
    return args.has("debug") || args.has("log-modules")
      ? "debug"
      : args.has("verbose")
      ? "verbose"
      : args.has("inform")
      ? "info"
      : undefined;
  }
  const levels = ["error", "warning", "notice", "info", "verbose", "debug"] as const;
  const typed = word.toLowerCase();
  const level = levels.find((level) => typed !== "" && (level.startsWith(typed) || typed.startsWith(level)));
  if (level === undefined) {
    throw new UsageError(`--log-level takes one of ${levels.join(", ")}, not '${word}'`);
  }
  return level;
}

function configureLog(log: Log, args: Arguments<string>): void {
  log.level = chosenLevel(args) ?? log.level;
  log.timestamps = args.has("timestamp");
  const when = args.has("color") ? args.choice("color", ["always", "auto", "never"]) ?? "auto" : "never";
  log.colour = when === "always" || (when === "auto" && !Deno.noColor && Deno.stdout.isTerminal());
}

/** Runs a program on byte-string arguments and gives its exit status. No exception gets out. */
export async function runProgram<Name extends string>(
  program: Program<Name>,
  words: readonly string[],
  log: Log,
): Promise<number> {
  const described = withStandardFlags(program);
  try {
    const args = new Arguments<string>(described.flags, words, program.stopAtOperand);
    if (args.has("help")) log.write(onDemand(helpText)(described));
    else if (args.has("version")) log.write(onDemand(versionText)(args));
    else if (args.has("man-page")) log.write(onDemand(manPage)(described));
    else {
      configureLog(log, args);
      return await program.main(args as Arguments<Name>, log);
    }
    return 0;
  } catch (error) {
    if (error instanceof UsageError) {
      log.writeError(`${program.name}: error: ${error.message}\nTry '${program.name} --help'.\n`);
    } else {
      log.error(error instanceof Failure ? error.message : `Internal fault: ${encodeText(messageOf(error))}`);
      if (error instanceof Error && !(error instanceof Failure)) log.debug(encodeText(error.stack ?? ""));
    }
    return 1;
  }
}

/** Takes back what the launcher set for Deno, so that commands see the environment that the user gave. */
function restoreEnvironment(): void {
  if (Deno.env.get("TROTH_STARTED_AS") === undefined) return;
  const switches = ["DENO_NO_UPDATE_CHECK", "DENO_NO_PACKAGE_JSON", "DENO_DISABLE_NODE_SHIM"];
  for (const name of ["TROTH_STARTED_AS", ...switches]) Deno.env.delete(name);
  for (const name of ["DENO_DIR", "GLIBC_TUNABLES"]) {
    const outer = Deno.env.get(`TROTH_OUTER_${name}`);
    Deno.env.delete(`TROTH_OUTER_${name}`);
    if (outer) Deno.env.set(name, outer);
    else Deno.env.delete(name);
  }
}

/** The whole of an entry point: `if (import.meta.main) await start(program)`. */
export async function start<Name extends string>(program: Program<Name>): Promise<never> {
  restoreEnvironment();
  Deno.exit(await runProgram(program, Deno.args.map(encodeText), new Log()));
}
