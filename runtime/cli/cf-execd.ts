import { joinPath } from "../base/paths.ts";
import { pause, runDaemon } from "../host/daemon.ts";
import { workDirectories } from "../host/directories.ts";
import { type Host, openHost } from "../host/host.ts";
import { linkPrograms } from "../host/program_links.ts";
import type { Log } from "../output/log.ts";
import { copyToSyslog } from "../output/system_log.ts";
import { defaultCommand } from "../programs/scheduler/command.ts";
import { ExecutorPolicy } from "../programs/scheduler/executor_policy.ts";
import { logFailure } from "../programs/scheduler/log_failure.ts";
import { performRun, type RunOrder } from "../programs/scheduler/run.ts";
import { startRunProcess, takeRunOrder } from "../programs/scheduler/run_process.ts";
import { scheduleRuns } from "../programs/scheduler/schedule_runs.ts";
import type { ArgumentsWith } from "./arguments.ts";
import { absolute, commandEnvironment, daemonOptions } from "./daemon_options.ts";
import { POLICY_FLAGS, SKIP_DB_CHECK_FLAG } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

const FLAGS = {
  ...POLICY_FLAGS,
  "no-fork": { short: "F", doc: "Stay in the foreground; under --compat 3.0, run once after the splay" },
  foreground: { doc: "Stay in the foreground, whatever the compatibility, as -v and -d do too" },
  once: { short: "O", doc: "Run the agent now, and exit" },
  "dry-run": { short: "n", doc: "Print the schedule, the delay and the command, and run nothing" },
  "no-lock": { short: "K", doc: "Start even if another cf-execd runs in this work directory" },
  "ld-library-path": { short: "L", value: "PATH", doc: "LD_LIBRARY_PATH for the command" },
  "with-runagent-socket": { value: "DIR", doc: "The folder of runagent.socket, or 'no' for none" },
  "parse-only": { short: "p", doc: "Validate the policy, and stop" },
  diagnostic: { short: "x", doc: "As --dry-run with --verbose" },
  ...LOG_FLAGS,
  "no-winsrv": { short: "W", doc: "Accepted; Troth never runs as a Windows service" },
  ...SKIP_DB_CHECK_FLAG,
} as const;

type Args = ArgumentsWith<keyof typeof FLAGS>;

function orderOf(args: Args, host: Host, { settings }: ExecutorPolicy, isScheduled: boolean): RunOrder {
  const agentFlags = args.has("compat") ? [`--compat=${args.value("compat")}`] : [];
  return {
    workDirectory: host.directories.work,
    command: settings.command ?? defaultCommand(host, isScheduled, agentFlags),
    environment: commandEnvironment(args, host),
    settings,
  };
}

function describe({ command, settings: { schedule, splaySeconds, mail } }: RunOrder, log: Log): void {
  log.print(`Schedule: ${schedule.join(", ")}`);
  log.print(`Splay: ${splaySeconds} s`);
  log.print(`Command: ${command}`);
  log.print(`Mail: ${mail ? `to ${mail.to} through ${mail.server}` : "none"}`);
}

async function runOnce(order: RunOrder, log: Log, delaySeconds = 0): Promise<number> {
  copyToSyslog(log, "cf-execd", () => order.settings.syslog);
  // The command has a process group of its own, which the terminal's interrupt does not reach.
  const interrupt = new AbortController();
  const onInterrupt = () => interrupt.abort();
  Deno.addSignalListener("SIGINT", onInterrupt);
  try {
    if (!await pause(delaySeconds, interrupt.signal)) return 1;
    const host = openHost(workDirectories(order.workDirectory));
    return await performRun(order, { host, log, interrupted: interrupt.signal });
  } finally {
    Deno.removeSignalListener("SIGINT", onInterrupt);
  }
}

function socketDirectory(args: Args, { directories }: Host): string | undefined {
  const given = args.value("with-runagent-socket");
  if (given === "no") return undefined;
  return given ? absolute(given) : joinPath(directories.state, "cf-execd.sockets");
}

export const program = defineProgram({
  name: "cf-execd",
  summary: "Runs the agent on a schedule, keeps its output, and mails that when it changes.",
  operands: "[FILE]",
  details: "It follows changes of the policy, reloads it on HUP, and stops on TERM; a run under way goes on.",
  flags: FLAGS,
  main(args, log) {
    const handedDown = takeRunOrder();
    if (handedDown) return runOnce(handedDown, log);

    if (args.has("diagnostic")) log.raise("verbose");
    const options = daemonOptions(args, log);
    const { host } = options;
    if (args.has("parse-only") || args.has("dry-run") || args.has("diagnostic")) {
      const policy = new ExecutorPolicy({ ...options, mode: "dry-run" });
      if (!args.has("parse-only")) describe(orderOf(args, host, policy, !args.has("once")), log);
      return policy.isValid ? 0 : 1;
    }

    // `$(sys.cf_agent)` leads there, and removing CFEngine's package empties that folder.
    logFailure(log, () => linkPrograms(host));
    // The copy that only waits for the daemon to start reads no policy.
    let loaded: ExecutorPolicy | undefined;
    const policy = () => loaded ??= new ExecutorPolicy(options);
    if (args.has("once")) return runOnce(orderOf(args, host, policy(), false), log);
    if (args.has("no-fork") && policy().settings.foregroundRunsOnce) {
      return runOnce(orderOf(args, host, policy(), false), log, policy().settings.splaySeconds);
    }

    const foreground = (["no-fork", "foreground", "verbose", "debug"] as const).some((flag) =>
      args.has(flag)
    );
    const daemon = { name: "cf-execd", foreground, files: host.files, pidDirectory: host.directories.pid };
    return runDaemon(daemon, (life) => {
      const current = policy();
      copyToSyslog(log, "cf-execd", () => current.settings.syslog);
      return scheduleRuns(current, {
        ...options,
        ignoreLocks: args.has("no-lock"),
        socketDirectory: socketDirectory(args, host),
        environment: commandEnvironment(args, host),
        startRun: () => startRunProcess(orderOf(args, host, current, true), log),
      }, life);
    });
  },
});

if (import.meta.main) await start(program);
