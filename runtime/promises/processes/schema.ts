import { absolutePath, body, converted, integerRange, RANGES, text, textList } from "../../language/kinds.ts";
import { defineBody } from "../../language/schema.ts";
import type { SignalName } from "../../host/processes/signals.ts";

const SIGNAL_RANGE = "(hup|int|trap|kill|pipe|cont|abrt|stop|quit|term|child|usr1|usr2|bus|segv|[0-9]+s?)";

/** A signal, or a pause in seconds. */
export type SignalStep = SignalName | number;

const processCountBody = defineBody({
  name: "process_count",
  doc:
    "How many processes should match. While the count is in range, nothing is stopped, signalled or restarted.",
  attributes: {
    match_range: integerRange("The least and the most matches that are acceptable."),
    in_range_define: textList("Classes to define when the count is in range.", { acceptsScalar: true }),
    out_of_range_define: textList("Classes to define when it is not.", { acceptsScalar: true }),
  },
});

export const processSelectBody = defineBody({
  name: "process_select",
  doc: "Further tests on the processes that the promiser matches.",
  attributes: {
    command: text("A regex for the whole command line."),
    pid: integerRange("The range of the process id."),
    ppid: integerRange("The range of the parent's process id."),
    pgid: integerRange("The range of the process group's id."),
    priority: integerRange("The range of the nice value.", { range: "-20,+20" }),
    process_owner: textList("Regexes, one of which must match the whole name of the effective user.", {
      // The standard library adds the user's id here, and the user need not exist.
      dropsFailedCalls: true,
    }),
    rsize: integerRange("The range of the resident size, in kilobytes."),
    vsize: integerRange("The range of the virtual size, in kilobytes."),
    status: text("A regex for the whole state as `ps` shows it, such as `Z` or `Ssl`."),
    stime_range: integerRange("The range of the start time, in seconds since the epoch.", {
      range: "0,2147483647",
    }),
    ttime_range: integerRange("The range of the processor time used, in seconds."),
    tty: text("A regex for the whole name of the terminal, which is `?` when there is none."),
    threads: integerRange("The range of the number of threads."),
    process_result: text(
      "A class expression over the tests' names, with `stime` and `ttime` for the two times. Without it, every test that is given must pass.",
      {
        range:
          "[(process_owner|pid|ppid||pgid|rsize|vsize|status|command|ttime|stime|tty|priority|threads)[|&!.]*]*",
      },
    ),
  },
});

export const PROCESS_ATTRIBUTES = {
  process_count: body(processCountBody),
  process_select: body(processSelectBody),
  process_stop: absolutePath(
    "A command, run without a shell, that stops the matching processes. It comes before `signals`.",
  ),
  restart_class: text("A class to define when no process matches, or when one was sent `term` or `kill`.", {
    range: RANGES.identifier,
  }),
  signals: converted(
    textList("Signals to send to each match, in order. A number such as `5s` is a pause.", {
      range: SIGNAL_RANGE,
    }),
    (steps) => steps.map((step) => /^\d/.test(step) ? parseInt(step) : step as SignalStep),
  ),
};
