import { onDemand } from "../base/on_demand.ts";
import { encodeText } from "../base/bytes.ts";
import { Failure, messageOf } from "../base/errors.ts";
import { takeOverLaunch, vouchForCodeCache } from "../host/self/launch.ts";
import { handleSignals, keepDebuggerShut } from "../host/self/signal_handling.ts";
import { lostOutput } from "../host/self/standard_streams.ts";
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
  /** HUP does not end it, so a lost terminal cannot stop it half-way. */
  readonly outlivesHangup?: boolean;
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

let hasMetInternalFault = false;

function logFailure(log: Log, error: unknown): void {
  hasMetInternalFault ||= !(error instanceof Failure);
  log.error(error instanceof Failure ? error.message : `Internal fault: ${encodeText(messageOf(error))}`);
  if (error instanceof Error && !(error instanceof Failure)) log.debug(encodeText(error.stack ?? ""));
}

/**
 * Runs a program on byte-string arguments and gives its exit status. No exception gets out. `beforeWaiting` is
 * called only if the program needs the event loop.
 */
export async function runProgram<Name extends string>(
  program: Program<Name>,
  words: readonly string[],
  log: Log,
  beforeWaiting = () => {},
): Promise<number> {
  const described = withStandardFlags(program);
  try {
    const args = new Arguments<string>(described.flags, words, program.stopAtOperand);
    if (args.has("help")) log.write(onDemand(helpText)(described));
    else if (args.has("version")) log.write(onDemand(versionText)(args));
    else if (args.has("man-page")) log.write(onDemand(manPage)(described));
    else {
      configureLog(log, args);
      const status = program.main(args as Arguments<Name>, log);
      if (typeof status !== "number") beforeWaiting();
      return await status;
    }
    return 0;
  } catch (error) {
    if (error instanceof UsageError) {
      log.writeError(`${program.name}: error: ${error.message}\nTry '${program.name} --help'.\n`);
    } else {
      logFailure(log, error);
    }
    return 1;
  }
}

/** An exception that no caller awaits would otherwise end the process with Deno's stack trace. */
function exitOnStrayError(log: Log): void {
  function exit(error: unknown): never {
    logFailure(log, error);
    Deno.exit(1);
  }
  addEventListener("error", (event) => exit(event.error));
  addEventListener("unhandledrejection", (event) => exit(event.reason));
}

/** The whole of an entry point: `if (import.meta.main) await start(program)`. */
export async function start<Name extends string>(program: Program<Name>): Promise<never> {
  handleSignals(program);
  const { words } = takeOverLaunch(program.name);
  const log = new Log();
  let status = await runProgram(program, words, log, () => {
    keepDebuggerShut();
    exitOnStrayError(log);
  });
  const loss = lostOutput();
  if (loss) {
    log.writeError(`${program.name}: error: ${loss.message}\n`);
    status ||= 1;
  }
  if (!hasMetInternalFault) vouchForCodeCache();
  Deno.exit(status);
}
