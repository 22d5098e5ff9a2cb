/** Writes reports into the build directory. */
import { REPORT_NAMES } from "../../controls/reporter.ts";
import { BuildDirectory } from "../../session/build_directory.ts";
import { dashboardPage, NAVIGATION_ID } from "./charts/dashboard.ts";
import { dataFileText, historyFiles, recentFiles } from "./data_files.ts";
import { recentTable, weekTable } from "./observations.ts";
import * as records from "./records.ts";
import type { Reporter } from "./reporter.ts";
import { type History, listHistories, RECENT_SLOTS } from "./series.ts";
import { EXTENSIONS, formatTable, type Table } from "./table.ts";
import { dateAndTime } from "./wording.ts";

export type ReportName = typeof REPORT_NAMES[number];

const INDEX = "index.html";

const OF_RECORDS = {
  audit: records.auditTable,
  performance: records.performanceTable,
  all_locks: records.allLocksTable,
  active_locks: records.activeLocksTable,
  hashes: records.hashesTable,
  classes: records.classesTable,
  last_seen: records.lastSeenTable,
};

const OF_MONITOR = {
  monitor_now: { files: recentFiles, table: recentTable, slots: RECENT_SLOTS },
  monitor_history: { files: historyFiles, table: weekTable, slots: undefined },
};

function stemOf(name: ReportName): string {
  return name === "last_seen" ? "lastseen" : name;
}

export class ReportWriter {
  readonly directory: BuildDirectory;
  private knownHistories: History[] | undefined;

  constructor(private readonly reporter: Reporter) {
    const { context, hostName, now, settings: { build_directory, time_stamps } } = reporter;
    const stamp = time_stamps ? `-${dateAndTime(now).replace(/\D/g, "-")}` : "";
    this.directory = new BuildDirectory(
      context,
      build_directory ?? `cf-reports-${hostName}${stamp}`,
      "private",
    );
  }

  report(name: ReportName): void {
    const { reporter } = this;
    if (name !== "monitor_now" && name !== "monitor_history") {
      return this.writeTable(stemOf(name), OF_RECORDS[name](reporter));
    }
    const { table, slots } = OF_MONITOR[name];
    this.dataFiles(name);
    if (reporter.settings.report_output !== "html") {
      return this.writeTable(name, table(this.histories, reporter));
    }
    this.directory.write(`${name}.html`, dashboardPage(this.histories, reporter, { slots }));
  }

  dataFiles(name: keyof typeof OF_MONITOR): void {
    for (const file of OF_MONITOR[name].files(this.histories, this.reporter)) {
      this.directory.write(file.name, dataFileText(file, this.reporter.settings.titles));
    }
  }

  /** It leads to whichever HTML reports the folder holds. */
  dashboard(): void {
    const pages = REPORT_NAMES.map(stemOf).filter((stem) => this.directory.has(`${stem}.html`));
    this.directory.write(INDEX, dashboardPage(this.histories, this.reporter, { pages }));
  }

  /** The dashboard as the way into HTML reports, unless the site has an index of its own. */
  index(): void {
    const { directory } = this;
    if (!directory.has(INDEX) || directory.read(INDEX).includes(NAVIGATION_ID)) this.dashboard();
  }

  private get histories(): History[] {
    return this.knownHistories ??= listHistories(this.reporter.state);
  }

  private writeTable(stem: string, table: Table): void {
    const { hostName, now, settings } = this.reporter;
    const text = formatTable(table, `${hostName} at ${dateAndTime(now)}`, settings);
    this.directory.write(`${stem}.${EXTENSIONS[settings.report_output ?? "text"]}`, text);
  }
}
