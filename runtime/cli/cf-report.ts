import { basename, dirname } from "../base/paths.ts";
import type { Run } from "../evaluator/run.ts";
import { connectToPostgres } from "../host/sql_server.ts";
import { counted } from "../output/page.ts";
import { REPORT_NAMES } from "../controls/reporter.ts";
import { exportRecords } from "../programs/reports/fleet/export.ts";
import { fleetHealth, fleetReport } from "../programs/reports/fleet/overview.ts";
import { prometheusText } from "../programs/reports/prometheus.ts";
import { openReporter, type Reporter } from "../programs/reports/reporter.ts";
import type { ReportName } from "../programs/reports/write.ts";
import { BuildDirectory } from "../session/build_directory.ts";
import { Session } from "../session/session.ts";
import { type Arguments, UsageError } from "./arguments.ts";
import { POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";
import { REPORT_FLAGS, reportSettings, writeReports } from "./report_flags.ts";

const FLAGS = {
  ...POLICY_FLAGS,
  reports: {
    short: "r",
    value: "NAMES",
    doc: "Write these reports, or 'all', in place of the policy's list",
  },
  ...REPORT_FLAGS,
  prometheus: { value: "FILE", optionalValue: true, doc: "Print outcomes and observations for Prometheus" },
  export: { value: "URL", doc: "Send this host's records to the fleet's PostgreSQL database" },
  host: { value: "NAME", doc: "The name to export under; sys.fqhost by default" },
  fleet: { value: "URL", doc: "Print which hosts in that database are failing, drifting or silent" },
  "silent-after": { value: "MINUTES", doc: "A host is silent after this long without a run; 60 by default" },
  ...LOG_FLAGS,
} as const;

type ReportArguments = Arguments<keyof typeof FLAGS>;

const WITHOUT_POLICY = ["prometheus", "export", "fleet"] as const;

function namedReports(args: ReportArguments): ReportName[] | undefined {
  if (!args.has("reports")) return undefined;
  return args.list("reports").flatMap((word) => {
    const names = REPORT_NAMES.filter((name) => word === name || word === "all");
    if (names.length > 0) return names;
    throw new UsageError(`--reports takes all or some of ${REPORT_NAMES.join(", ")}, not '${word}'`);
  });
}

function writeNamedReports(session: Session, args: ReportArguments): number {
  const named = namedReports(args);
  return writeReports(session, args, (writer, { settings, context }) => {
    const names = new Set(named ?? settings.reports);
    for (const name of names) writer.report(name);
    if (names.size > 1 && settings.report_output === "html") writer.index();
    if (names.size > 0 || args.has("purge") || args.has("erasehistory")) return;
    context.log.notice(
      "No reports to write: list them under 'reports' in reporter control, or use --reports",
    );
  });
}

function publishMetrics(reporter: Reporter, file: string): void {
  const { context, settings: { build_directory } } = reporter;
  const text = prometheusText(reporter);
  const path = file || (build_directory && `${build_directory}/troth.prom`);
  if (path) new BuildDirectory(context, dirname(path), "public").write(basename(path), text);
  else context.log.write(text);
}

async function sendRecords(reporter: Reporter, url: string): Promise<void> {
  await using server = await connectToPostgres(url);
  const { runs, fileChanges, peers } = await exportRecords(server, reporter);
  const sent = [counted(runs, "run"), counted(fileChanges, "file change"), counted(peers, "peer record")];
  reporter.context.log.info(`Sent ${sent.join(", ")} to ${server.label}`);
}

async function showFleet({ log, realHost }: Run, url: string, args: ReportArguments): Promise<void> {
  const minutes = args.value("silent-after") ?? "60";
  if (!/^\d+$/.test(minutes)) {
    throw new UsageError(`--silent-after takes a number of minutes, not '${minutes}'`);
  }
  await using server = await connectToPostgres(url);
  const hosts = await fleetHealth(server, realHost.now(), Number(minutes) * 60);
  if (hosts.length === 0) log.writeError(`No host has exported to ${server.label} yet\n`);
  log.write(fleetReport(hosts, realHost.now(), reportSettings(args)));
}

/** These read no policy, so they still work when it is broken, which is when they are needed most. */
async function runWithoutPolicy(context: Run, args: ReportArguments): Promise<number> {
  const stray = (["reports", "purge", "erasehistory"] as const).find((name) => args.has(name));
  if (stray) {
    throw new UsageError(`--${stray} does not go with --${WITHOUT_POLICY.find((name) => args.has(name))}`);
  }
  if (args.operands.length > 0 && args.has("prometheus")) {
    throw new UsageError("write the file as --prometheus=FILE");
  }
  const [metrics, target, fleet] = WITHOUT_POLICY.map((name) => args.value(name));
  const reporter = () => openReporter(context, reportSettings(args), args.value("host") || undefined);
  if (metrics !== undefined) publishMetrics(reporter(), metrics);
  if (target !== undefined) await sendRecords(reporter(), target);
  if (fleet !== undefined) await showFleet(context, fleet, args);
  return 0;
}

export const program = defineProgram({
  name: "cf-report",
  summary: "Writes reports from what the agent, the server and the monitor have recorded.",
  operands: "[FILE]",
  details: `The reports are ${REPORT_NAMES.join(", ")}.`,
  flags: FLAGS,
  async main(args, log) {
    for (const [flag, needed] of [["host", "export"], ["silent-after", "fleet"]] as const) {
      if (args.has(flag) && !args.has(needed)) throw new UsageError(`--${flag} goes with --${needed}`);
    }
    using session = new Session({ ...sessionOptions(args, log), component: "reporter" });
    if (WITHOUT_POLICY.some((name) => args.has(name))) return await runWithoutPolicy(session.context, args);
    return writeNamedReports(session, args);
  },
});

if (import.meta.main) await start(program);
