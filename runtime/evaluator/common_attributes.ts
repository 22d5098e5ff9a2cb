/** What every promise may have, whatever its type. */
import { body, flag, integer, oneOf, RANGES, text, textList } from "../language/kinds.ts";
import { type Attrs, defineBody } from "../language/schema.ts";
import { itemsOf } from "../language/values.ts";

const LOG_TARGET = { range: 'stdout|udp_syslog|("?[a-zA-Z]:\\\\.*)|(/.*)' };
/** A name that comes from variables, such as a path, is canonified when it is defined. */
const CLASS_NAMES = { range: RANGES.identifier, readExpanded: itemsOf };
const RETURN_CODES = { range: "[-0-9_$(){}\\[\\].]+" };
const LEVELS = ["inform", "verbose", "error", "log"] as const;

const actionBody = defineBody({
  name: "action",
  doc: "When and how the promise is acted on, and what is logged about it.",
  attributes: {
    action_policy: oneOf(["fix", "warn", "nop"], "Whether to repair, or only to warn.", {
      aliases: ["action"],
    }),
    ifelapsed: integer(
      "Minutes that must pass before the promise is checked again. 0 also bypasses the function cache.",
    ),
    expireafter: integer(
      "Minutes after which an agent that is still at this promise is ended by the next one.",
    ),
    log_string: text("The message that `log_kept`, `log_repaired` and `log_failed` write."),
    log_level: oneOf(LEVELS, "Sends the promise's messages of this level to syslog."),
    log_priority: oneOf(
      ["emergency", "alert", "critical", "error", "warning", "notice", "info", "debug"],
      "The priority of `udp_syslog` messages.",
    ),
    log_kept: text(
      "Where `log_string` goes when the promise is kept: a file, `stdout` or `udp_syslog`.",
      LOG_TARGET,
    ),
    log_repaired: text("Where `log_string` goes when the promise is repaired.", LOG_TARGET),
    log_failed: text("Where `log_string` goes when the promise fails.", LOG_TARGET),
    audit: flag("Records the promise's outcome in the audit store."),
    background: flag("Lets other promises go on without waiting for this one."),
    report_level: oneOf(LEVELS, "Shows the promise's messages of this level, whatever the agent's level is."),
    measurement_class: text("The name under which the promise's duration is recorded."),
  },
});

const classesBody = defineBody({
  name: "classes",
  doc: "Classes to define or cancel according to the promise's outcome.",
  attributes: {
    scope: oneOf(["namespace", "bundle"], "Where the classes are seen; the default is `namespace`."),
    promise_kept: textList("Defined when nothing had to change.", CLASS_NAMES),
    promise_repaired: textList("Defined when a repair was made.", { ...CLASS_NAMES, aliases: ["on_change"] }),
    repair_failed: textList("Defined when a repair failed or was only warned of.", {
      ...CLASS_NAMES,
      aliases: ["on_failure"],
    }),
    repair_denied: textList("Defined when permission for a repair was lacking.", CLASS_NAMES),
    repair_timeout: textList("Defined when a repair ran out of time.", CLASS_NAMES),
    cancel_kept: textList("Undefined when nothing had to change.", CLASS_NAMES),
    cancel_repaired: textList("Undefined when a repair was made.", CLASS_NAMES),
    cancel_notkept: textList("Undefined when the promise was not kept.", CLASS_NAMES),
    kept_returncodes: textList("Exit codes of a command that count as kept.", RETURN_CODES),
    repaired_returncodes: textList("Exit codes of a command that count as repaired.", RETURN_CODES),
    failed_returncodes: textList("Exit codes of a command that count as failed.", RETURN_CODES),
    persist_time: integer("Minutes for which the classes stay defined, across runs."),
    timer_policy: oneOf(
      ["absolute", "reset"],
      "Whether defining a persistent class again restarts its time; the default is `reset`.",
    ),
  },
});

export const COMMON_ATTRIBUTES = {
  action: body(actionBody),
  classes: body(classesBody),
  comment: text("Why the promise is made; shown with its errors."),
  handle: text("A name by which `depends_on` refers to the promise."),
  depends_on: textList("Handles of promises that must be kept or repaired first."),
  if: text("A class expression that must hold."),
  ifvarclass: text("The older name of `if`."),
  unless: text("A class expression that must not hold."),
  meta: textList("Tags for the promise, and for the variable or class that it defines."),
  with: text("The value of `$(with)` in this promise."),
  sensitive: flag("Keeps the promise's content out of diffs, logs and state.", { origin: "troth" }),
};

export type CommonAttrs = Attrs<typeof COMMON_ATTRIBUTES>;
