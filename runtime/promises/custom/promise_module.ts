import { Failure, messageOf } from "../../base/errors.ts";
import type { CheckContext } from "../../evaluator/promise_type.ts";
import type { PreviewHost } from "../../host/host.ts";
import type { RunningCommand } from "../../host/processes/commands.ts";
import { objectionsToRunning } from "../../host/processes/executable.ts";
import { isAtLeast, type LogLevel, type Messages } from "../../output/log.ts";
import {
  type Encoding,
  jsonBased,
  lineBased,
  type LogEntry,
  parseLogLine,
  type Request,
} from "./messages.ts";

const EXIT_SECONDS = 5;
/** A module may put off its work, such as saving, until it is told to finish. */
const FINISH_SECONDS = 100;

export interface Answer {
  readonly result: string | undefined;
  readonly classes: readonly string[];
  /** The levels at which the module logged while answering. */
  readonly levels: ReadonlySet<LogLevel>;
}

/** A running promise module. Once it breaks the protocol it is ended, since its next words could answer anything. */
export class PromiseModule {
  isRunning = true;
  /** Whether it can be asked to warn instead of changing things. */
  readonly knowsActionPolicy: boolean;
  private readonly encoding: Encoding;

  constructor(
    readonly path: string,
    private readonly process: RunningCommand,
    private readonly log: Messages,
    agentVersion: string,
  ) {
    process.write(`cf-agent ${agentVersion} v1\n\n`);
    const [header = ""] = this.orEnd(() => this.readMessage(() => {}));
    const [, , version, ...flags] = header.split(" ");
    if (version !== "v1") throw this.end(`its header '${header}' does not offer protocol v1`);
    if (!flags.includes("json_based") && !flags.includes("line_based")) {
      log.warning(
        `Custom promise module '${path}' didn't fully specify protocol. Using 'line_based' as the default`,
      );
    }
    this.encoding = flags.includes("json_based") ? jsonBased : lineBased;
    this.knowsActionPolicy = flags.includes("action_policy");
  }

  ask(request: Request): Answer {
    const levels = new Set<LogLevel>();
    const relay = ({ level, message }: LogEntry) => {
      levels.add(level);
      if (isAtLeast(level, request.log_level ?? level)) this.log.at(level, message);
    };
    try {
      this.process.write(this.encoding.encode(request));
    } catch (error) {
      throw error instanceof Failure
        ? new Failure(`Cannot ask promise module '${this.path}': ${error.message}`)
        : error;
    }
    const { result, classes, log } = this.orEnd(() => this.encoding.decode(this.readMessage(relay)));
    log.forEach(relay);
    return { result, classes, levels };
  }

  terminate(): void {
    if (!this.isRunning) return;
    this.isRunning = false;
    this.process.write(this.encoding.encode({ operation: "terminate" }));
    const { output, timedOut } = this.process.wait(FINISH_SECONDS);
    for (const line of output.split("\n")) {
      const entry = parseLogLine(line);
      if (entry) this.log.at(entry.level, entry.message);
    }
    if (timedOut) {
      throw new Failure(
        `Promise module '${this.path}' was killed ${FINISH_SECONDS} seconds after it was told to finish`,
      );
    }
  }

  private readMessage(relay: (entry: LogEntry) => void): string[] {
    const lines: string[] = [];
    for (let line; (line = this.process.readLine()) !== "";) {
      if (line === undefined) throw new Failure("it ended without a complete response");
      const entry = parseLogLine(line);
      if (entry) relay(entry);
      else lines.push(line);
    }
    return lines;
  }

  private orEnd<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      throw error instanceof Failure ? this.end(messageOf(error)) : error;
    }
  }

  private end(cause: string): Failure {
    this.isRunning = false;
    this.process.wait(EXIT_SECONDS);
    return new Failure(`Promise module '${this.path}' broke the protocol: ${cause}`);
  }
}

function startModule(
  context: CheckContext,
  { files, commands }: PreviewHost,
  path: string,
  interpreter: string | undefined,
): PromiseModule {
  if (objectionsToRunning(files, interpreter ?? path)) {
    const role = interpreter === undefined ? "path" : "interpreter";
    throw new Failure(
      `Promise module ${role} '${interpreter ?? path}' is not an executable file, or anyone can write to it`,
    );
  }
  if (!files.stat(path)) throw new Failure(`Promise module '${path}' does not exist`);
  const argv = interpreter === undefined ? [path] : [interpreter, path];
  return new PromiseModule(
    path,
    commands.converse({ argv, stderr: "inherit" }),
    context.log,
    context.release.version,
  );
}

/** Starts each module at its first promise, and keeps it until the end of the run. */
export function promiseModules(
  context: CheckContext,
): (host: PreviewHost, path: string, interpreter: string | undefined) => PromiseModule {
  const started = new Map<string, PromiseModule>();
  return (host, path, interpreter) => {
    const key = `${interpreter}\0${path}`;
    if (!started.get(key)?.isRunning) {
      const module = startModule(context, host, path, interpreter);
      context.atEnd(() => module.terminate());
      started.set(key, module);
    }
    return started.get(key)!;
  };
}
