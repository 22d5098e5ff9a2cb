import { resolvePath } from "../base/paths.ts";
import { lockOutOthers, runDaemon } from "../host/daemon.ts";
import { workDirectories } from "../host/directories.ts";
import { openHost } from "../host/host.ts";
import { currentDirectory } from "../host/self/working_directory.ts";
import { Monitor, type MonitorOptions } from "../programs/monitor/monitor.ts";
import { SAMPLE_SECONDS, watch } from "../programs/monitor/watch.ts";
import { entryPath } from "../session/session.ts";
import { findingsText } from "../state/env_data.ts";
import { POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

async function sampleOnce(options: MonitorOptions): Promise<number> {
  const isDryRun = options.mode === "dry-run";
  using _lock = isDryRun ? undefined : lockOutOthers("cf-monitord", options);
  await using monitor = new Monitor(options);
  const findings = monitor.sample();
  if (isDryRun) options.log.write(findingsText(findings));
  return 0;
}

async function checkPolicy(options: MonitorOptions): Promise<number> {
  await using monitor = new Monitor({ ...options, mode: "dry-run" });
  return monitor.checkPolicy() ? 0 : 1;
}

export const program = defineProgram({
  name: "cf-monitord",
  summary: "Learns what is normal for this host at each time of the week, and tells the agent what is not.",
  operands: "[FILE]",
  details: `It samples at its start, every ${SAMPLE_SECONDS} seconds and on HUP, and stops on TERM.`,
  flags: {
    ...POLICY_FLAGS,
    "no-fork": { short: "F", doc: "Stay in the foreground, as -v and -d do too" },
    once: { short: "O", doc: "Take one sample, and exit" },
    "dry-run": { short: "n", doc: "Print the classes and variables of one sample, and store nothing" },
    "no-lock": { short: "K", doc: "Ignore locks and ifelapsed" },
    histograms: { short: "H", doc: "Learn histograms, whatever the policy says" },
    tcpdump: { short: "T", doc: "Count packets with tcpdump, whatever the policy says" },
    "parse-only": { short: "p", doc: "Validate the policy, and stop" },
    diagnostic: { short: "x", doc: "As --dry-run with --verbose" },
    ...LOG_FLAGS,
  },
  main(args, log) {
    const given = sessionOptions(args, log);
    // Absolute, since a daemon leaves its working directory.
    const absolute = (path: string) => resolvePath(currentDirectory(), path);
    const host = openHost(workDirectories(absolute(workDirectories(given.workDirectory).work)));
    const isDryRun = args.has("dry-run") || args.has("diagnostic");
    const options: MonitorOptions = {
      ...given,
      host,
      file: given.file && absolute(entryPath(host, given.file)),
      mode: isDryRun ? "dry-run" : "repair",
      ignoreLocks: args.has("no-lock"),
      histograms: args.has("histograms"),
      tcpdump: args.has("tcpdump"),
    };
    if (args.has("diagnostic")) log.raise("verbose");
    if (args.has("parse-only")) return checkPolicy(options);
    if (isDryRun || args.has("once")) return sampleOnce(options);
    const foreground = args.has("no-fork") || args.has("verbose") || args.has("debug");
    const daemon = { name: "cf-monitord", foreground, files: host.files, pidDirectory: host.directories.pid };
    return runDaemon(daemon, (life) => watch(options, life));
  },
});

if (import.meta.main) await start(program);
