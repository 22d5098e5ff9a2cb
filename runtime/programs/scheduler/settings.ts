/** All that cf-execd needs from its policy, as plain data. */
import { compileRegex } from "../../../wasm-core/regex.ts";
import { Failure } from "../../base/errors.ts";
import { commonControl } from "../../controls/common.ts";
import type { Evaluation } from "../../evaluator/evaluation.ts";
import { twoDigits } from "../../host/calendar.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import { DEFAULT_NAMESPACE } from "../../language/syntax_tree.ts";
import type { LogLevel } from "../../output/log.ts";
import { executorControl } from "../../controls/executor.ts";
import type { SyslogSettings } from "../../output/system_log.ts";

const EVERY_FIFTH_MINUTE = Array.from({ length: 12 }, (_, index) => `Min${twoDigits(index * 5)}`);
const DEFAULT_SILENCE_MINUTES = 120;
const DEFAULT_MAIL_LINES = 30;

type Control = BodyAttrs<typeof executorControl>;

export interface MailSettings {
  /** `HOST` or `HOST:PORT`. */
  readonly server: string;
  readonly to: string;
  readonly from: string;
  readonly subject: string;
  /** The X-CFEngine header, by which mail filters know the host. */
  readonly origin: string;
  readonly mostLines: number;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

export interface Settings {
  readonly hostName: string;
  readonly schedule: readonly string[];
  /** This host's own delay. */
  readonly splaySeconds: number;
  readonly command: string | undefined;
  readonly silenceMinutes: number;
  /** Undefined when nothing is to be mailed. */
  readonly mail: MailSettings | undefined;
  readonly syslog: SyslogSettings;
  readonly socketUsers: readonly string[];
  /** Whether -F means a single run. */
  readonly foregroundRunsOnce: boolean;
}

/** A stable place from 0 up to 1. FNV-1a with a final stir, since host names differ in few bits. */
export function placeInSplay(identity: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < identity.length; at++) hash = Math.imul(hash ^ identity.charCodeAt(at), 0x01000193);
  for (const factor of [0x85ebca6b, 0xc2b2ae35]) hash = Math.imul(hash ^ hash >>> 15, factor);
  return (hash >>> 0) / 2 ** 32;
}

function sysText(context: Evaluation, name: string): string | undefined {
  const value = context.variables.scope(DEFAULT_NAMESPACE, "sys").get(name)?.value;
  return value === undefined ? undefined : Array.isArray(value) ? value.join(" ") : String(value);
}

/** The items of a list that `check` does not throw on. The others are reported. */
function usableItems(
  context: Evaluation,
  name: "schedule" | "mailfilter_include" | "mailfilter_exclude",
  check: (item: string) => unknown,
): string[] {
  return (context.control(executorControl)[name] ?? []).filter((item) => {
    try {
      check(item);
      return true;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      context.log.error(`'${item}' in '${name}' of executor control is ignored: ${error.message}`);
      return false;
    }
  });
}

/** A host that never runs its agent could not fetch a correction, so a wholly unusable schedule counts as none. */
function scheduleOf(context: Evaluation): readonly string[] {
  const usable = usableItems(context, "schedule", (expression) => context.classes.holds(expression));
  const isEmptyOnPurpose = context.control(executorControl).schedule?.length === 0;
  return usable.length > 0 || isEmptyOnPurpose ? usable : EVERY_FIFTH_MINUTE;
}

function mailOf(
  context: Evaluation,
  control: Control,
  name: string,
  address: string,
): MailSettings | undefined {
  const { smtpserver, mailto, mailmaxlines = DEFAULT_MAIL_LINES } = control;
  if (!smtpserver || !mailto || mailmaxlines === 0) return undefined;
  const origin = {
    vfqhost: name,
    "ip-addresses": sysText(context, "ip_addresses") || address,
    policyhub: sysText(context, "policy_hub"),
    pkhash: sysText(context, "key_digest"),
  };
  return {
    server: smtpserver,
    to: mailto,
    from: control.mailfrom || `cfengine@${name}`,
    subject: control.mailsubject || `[${name}/${address}]`,
    origin: Object.entries(origin).map(([key, value]) => `${key}="${value ?? "(none)"}"`).join(";"),
    mostLines: mailmaxlines,
    include: usableItems(context, "mailfilter_include", compileRegex),
    exclude: usableItems(context, "mailfilter_exclude", compileRegex),
  };
}

/** The defaults, when `context` has loaded no policy. */
export function settingsOf(context: Evaluation): Settings {
  const control = context.control(executorControl);
  const hostName = sysText(context, "fqhost") ?? "localhost";
  const address = sysText(context, "ipv4") ?? "127.0.0.1";
  const place = placeInSplay(`${hostName}+${address}+${context.self.uid}`);
  return {
    hostName,
    schedule: scheduleOf(context),
    splaySeconds: Math.floor((control.splaytime ?? 0) * 60 * place),
    command: control.exec_command || undefined,
    silenceMinutes: control.agent_expireafter ?? DEFAULT_SILENCE_MINUTES,
    mail: mailOf(context, control, hostName, address),
    syslog: {
      facility: control.executorfacility ?? "LOG_USER",
      level: context.control(commonControl).system_log_level as LogLevel | undefined ?? "notice",
    },
    socketUsers: control.runagent_socket_allow_users ?? [],
    foregroundRunsOnce: context.release.foregroundRunsOnce,
  };
}
