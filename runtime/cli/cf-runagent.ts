import { Failure } from "../base/errors.ts";
import { commonControl } from "../controls/common.ts";
import { readStandardInput } from "../host/self/standard_streams.ts";
import { ClientIdentity } from "../net/client_identity.ts";
import { DEFAULT_PORT } from "../net/endpoint.ts";
import { LARGEST_PAYLOAD } from "../net/frames.ts";
import { protocolVersionNamed } from "../net/hello.ts";
import type { Log } from "../output/log.ts";
import { runagentControl } from "../controls/runagent.ts";
import { clientSettings } from "../peers/servers.ts";
import { requestPayloads } from "../programs/runagent/hail.ts";
import { hailAll } from "../programs/runagent/hail_all.ts";
import { Session } from "../session/session.ts";
import { UsageError } from "./arguments.ts";
import { POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

const DEFAULT_AT_ONCE = 50;
const DEFAULT_TIMEOUT_SECONDS = 30;
const OTHER_ERROR = 101;

function positiveNumber(flag: string, text: string | undefined): number | undefined {
  if (!text) return undefined;
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new UsageError(`--${flag} takes a whole number above 0, not '${text}'`);
}

/** Byte by byte, so that the answers to later questions stay unread. */
function readAnswer(): string {
  const byte = new Uint8Array(1);
  let answer = "";
  while (readStandardInput(byte) === 1 && byte[0] !== 10) answer += String.fromCharCode(byte[0]);
  return answer.trim().toLowerCase();
}

function askAboutKey(log: Log, host: string, digest: string): boolean {
  log.write(`${host} shows the unknown key ${digest}.\nTrust it from now on? (yes/no) `);
  return ["y", "yes"].includes(readAnswer());
}

export const program = defineProgram({
  name: "cf-runagent",
  summary: "Asks the cf-serverd of other hosts to run their agent now.",
  operands: "[FILE]",
  details:
    "The exit status is that of the remote command for one host, and for several the count that failed.",
  flags: {
    ...POLICY_FLAGS,
    define: { value: "CLASSES", doc: "Define these classes here, for reading the policy" },
    hail: {
      short: "H",
      value: "HOSTS",
      doc: "Hail these hosts, each HOST or HOST:PORT, in place of the policy's",
    },
    "define-class": { short: "D", value: "CLASSES", doc: "Have the remote agents define these classes" },
    "select-class": { short: "s", value: "CLASSES", doc: "Run only on hosts that have one of these classes" },
    "remote-bundles": { value: "BUNDLES", doc: "Have the remote agents run these bundles" },
    background: {
      short: "b",
      value: "COUNT",
      optionalValue: true,
      doc: "Hail this many hosts at once; 50 by default",
    },
    interactive: { short: "i", doc: "Ask whether to trust each unknown key" },
    timeout: { short: "t", value: "SECONDS", doc: "How long to wait for a host to answer" },
    "dry-run": { short: "n", doc: "List the hosts, and hail none" },
    "parse-only": { short: "p", doc: "Check the policy, and hail no host" },
    "remote-options": { short: "o", value: "OPTIONS", doc: "Refused: no server takes options for its agent" },
    diagnostic: { short: "x", doc: "As --dry-run with --verbose" },
    ...LOG_FLAGS,
  },
  async main(args, log) {
    if (args.has("remote-options")) {
      throw new Failure(
        "Option -o is refused, since no server takes options for its agent: use -D or --remote-bundles",
      );
    }
    if (args.has("diagnostic")) log.raise("verbose");
    const request = {
      classes: args.list("define-class"),
      bundles: args.list("remote-bundles"),
      selection: args.list("select-class"),
    };
    if (requestPayloads(request).some((payload) => payload.length > LARGEST_PAYLOAD)) {
      throw new UsageError(
        `the classes and bundles of one request may take ${LARGEST_PAYLOAD} bytes at most`,
      );
    }
    const isDryRun = args.has("dry-run") || args.has("diagnostic");
    using session = new Session({
      ...sessionOptions(args, log),
      component: "runagent",
      mode: isDryRun ? "dry-run" : "repair",
    });
    const hasPolicy = args.has("file") || args.operands.length > 0 ||
      session.context.host.files.stat(session.entry);
    if ((hasPolicy || !args.has("hail")) && !session.load()) return OTHER_ERROR;
    if (args.has("parse-only")) return 0;
    const { context } = session;
    const control = context.control(runagentControl);
    const hosts = [...new Set(args.has("hail") ? args.list("hail") : control.hosts)];
    if (hosts.length === 0) {
      log.notice("There is no host to hail: use --hail, or 'hosts' in runagent control");
    }
    if (isDryRun) {
      for (const host of hosts) log.print(`Would hail ${host}`);
      return 0;
    }
    const inParallel = (args.has("background") || control.background_children) && !args.has("interactive");
    const atOnce = positiveNumber("background", args.value("background")) ?? control.max_children ??
      DEFAULT_AT_ONCE;
    return await hailAll({
      hosts,
      request,
      log,
      files: context.realHost.files,
      identity: new ClientIdentity(clientSettings(context)),
      protocolVersion: protocolVersionNamed(context.control(commonControl).protocol_version),
      defaultPort: control.port ?? DEFAULT_PORT,
      forceIpv4: control.force_ipv4 ?? false,
      timeoutSeconds: positiveNumber("timeout", args.value("timeout")) ?? control.timeout ??
        DEFAULT_TIMEOUT_SECONDS,
      atOnce: inParallel ? atOnce : 1,
      outputDirectory: control.output_to_file
        ? control.output_directory ?? context.host.directories.outputs
        : undefined,
      acceptNewKey: (host, digest) =>
        args.has("interactive") ? askAboutKey(log, host, digest) : control.trustkey ?? false,
    });
  },
});

if (import.meta.main) await start(program);
