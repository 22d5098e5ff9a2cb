import { SYSLOG_FACILITIES } from "./common.ts";
import { absolutePath, flag, oneOf, real } from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";

export const monitorControl = defineBody({
  name: "monitor",
  doc: "Settings of cf-monitord.",
  attributes: {
    forgetrate: real(
      "The weight of a new sample in the first two weeks, and of the past after them; 0.6 by default, " +
        "and when it is outside 0.1 to 0.9.",
      { range: "0,1" },
    ),
    monitorfacility: oneOf(SYSLOG_FACILITIES, "The monitor's syslog facility."),
    histograms: flag("Learns how each observable scatters about its mean; on by default."),
    tcpdump: flag("Counts packets by kind with tcpdump."),
    tcpdumpcommand: absolutePath(
      "The tcpdump command with its arguments. Setting it turns `tcpdump` on, unless that is false.",
    ),
    threshold: real("Appears in the 3.0 manual's examples.", {
      origin: "manual",
      ignored: "no release gives it a meaning",
    }),
  },
});
