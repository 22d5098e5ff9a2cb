import { Session } from "../session/session.ts";
import { POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";
import { REPORT_FLAGS, writeReports } from "./report_flags.ts";

export const program = defineProgram({
  name: "cf-graph",
  summary: "Charts what cf-monitord has learned, beside the outcomes of the agent's runs.",
  operands: "[FILE]",
  details: "It writes index.html, which needs no other file, and data files for plotting programs.\n" +
    "With --html, --xml or --json it adds the monitor's two reports in that format.",
  flags: { ...POLICY_FLAGS, ...REPORT_FLAGS, ...LOG_FLAGS },
  main(args, log) {
    using session = new Session({ ...sessionOptions(args, log), component: "reporter" });
    return writeReports(session, args, (writer, { settings }) => {
      for (const name of ["monitor_now", "monitor_history"] as const) {
        if (settings.report_output === undefined) writer.dataFiles(name);
        else writer.report(name);
      }
      writer.dashboard();
    });
  },
});

if (import.meta.main) await start(program);
