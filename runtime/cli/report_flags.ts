/** What cf-report and cf-graph have in common. */
import { counted } from "../output/page.ts";
import { reporterControl } from "../controls/reporter.ts";
import { openReporter, type Reporter, type ReportSettings } from "../programs/reports/reporter.ts";
import { eraseHistory, purgePeers } from "../programs/reports/upkeep.ts";
import { ReportWriter } from "../programs/reports/write.ts";
import type { Session } from "../session/session.ts";
import { type ArgumentsWith, UsageError } from "./arguments.ts";

export const REPORT_FLAGS = {
  outputdir: { short: "o", value: "DIR", doc: "Write into this directory; cf-reports-HOST by default" },
  html: { short: "H", doc: "Write tables as HTML" },
  xml: { short: "X", doc: "Write tables as XML" },
  json: { short: "J", doc: "Write tables as JSON" },
  titles: { short: "t", doc: "Start each data file with a comment that names its columns" },
  timestamps: { short: "T", doc: "Add the time to the name of the default directory" },
  resolution: { short: "R", doc: "Give the week by five minutes, not by hours, and do not smooth" },
  "no-error-bars": { short: "e", doc: "Give no standard deviations" },
  "no-scaling": { short: "n", doc: "Do not scale values to their maximum, nor fit charts to them" },
  purge: { short: "P", doc: "First forget the peers that are silent beyond lastseenexpireafter" },
  erasehistory: { short: "E", value: "NAMES", doc: "First forget these observables, separated by commas" },
} as const;

type ReportArguments = ArgumentsWith<keyof typeof REPORT_FLAGS>;

export function reportSettings(args: ReportArguments, control: ReportSettings = {}): ReportSettings {
  const formats = (["html", "xml", "json"] as const).filter((format) => args.has(format));
  if (formats.length > 1) throw new UsageError(`give one of --${formats.join(" and --")}`);
  return {
    ...control,
    build_directory: args.value("outputdir") ?? control.build_directory,
    report_output: formats.at(0) ?? control.report_output,
    time_stamps: args.has("timestamps") || control.time_stamps,
    error_bars: !args.has("no-error-bars") && control.error_bars,
    auto_scaling: !args.has("no-scaling") && control.auto_scaling,
    titles: args.has("titles"),
    fullResolution: args.has("resolution"),
  };
}

/** Loads the policy, forgets what the flags say, and lets `write` make its files. Gives the exit status. */
export function writeReports(
  session: Session,
  args: ReportArguments,
  write: (writer: ReportWriter, reporter: Reporter) => void,
): number {
  const { context } = session;
  if (!session.loadIfPresent()) return 1;
  const reporter = openReporter(context, reportSettings(args, context.control(reporterControl)));
  if (args.has("erasehistory")) eraseHistory(reporter, args.list("erasehistory"));
  if (args.has("purge")) purgePeers(reporter);
  const writer = new ReportWriter(reporter);
  write(writer, reporter);
  const { written, path } = writer.directory;
  if (written > 0) context.log.notice(`Wrote ${counted(written, "file")} to '${path}'`);
  return 0;
}
