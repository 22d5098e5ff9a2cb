import { flag, oneOf, RANGES, someOf, text } from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";
import { PAGE_ATTRIBUTES } from "./pages.ts";

export const REPORT_NAMES = [
  "audit",
  "performance",
  "all_locks",
  "active_locks",
  "hashes",
  "classes",
  "last_seen",
  "monitor_now",
  "monitor_history",
] as const;

export const reporterControl = defineBody({
  name: "reporter",
  doc: "Settings of cf-report and cf-graph.",
  origin: "manual",
  attributes: {
    reports: someOf(REPORT_NAMES, "The reports that cf-report writes."),
    report_output: oneOf(
      ["html", "text", "xml", "json"],
      "The format of tabular reports; `text` by default.",
    ),
    build_directory: text("Where the files go; `cf-reports-HOST` by default.", { range: RANGES.anything }),
    auto_scaling: flag("Divides each column of the `cfenv-*` files by its maximum; on by default."),
    error_bars: flag("Gives the standard deviation beside each mean; on by default."),
    time_stamps: flag("Adds the time to the name of the default build directory."),
    ...PAGE_ATTRIBUTES,
  },
});
