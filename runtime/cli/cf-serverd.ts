import { toBytes } from "../base/bytes.ts";
import { Failure } from "../base/errors.ts";
import { onDemand } from "../base/on_demand.ts";
import { dirname } from "../base/paths.ts";
import { runDaemon } from "../host/daemon.ts";
import type { Host } from "../host/host.ts";
import type { Log } from "../output/log.ts";
import { KEEPER_VARIABLE } from "../programs/server/keeper_messages.ts";
import { runKeeper } from "../programs/server/keeper_process.ts";
import { PolicySource } from "../programs/server/policy_source.ts";
import { serve, type ServeOptions } from "../programs/server/serve.ts";
import { UsageError } from "./arguments.ts";
import { commandEnvironment, daemonOptions } from "./daemon_options.ts";
import { POLICY_FLAGS } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

const AVAHI_SERVICE = "/etc/avahi/services/cfengine-hub.service";
const DEFAULT_HAND_OVER_SECONDS = 60;

/** Loads the policy, and gives the port that it would be served on. */
function checkPolicy(options: ServeOptions): number | undefined {
  const policy = new (onDemand(PolicySource))({ ...options, mode: "dry-run" }).load();
  if (!policy) throw new Failure("The policy cannot be used");
  return policy.listenOn?.port;
}

function announceOverAvahi({ files }: Host, port: number | undefined, log: Log): void {
  if (port === undefined) {
    throw new Failure("There is nothing to announce, since 'listen' is false in server control");
  }
  if (!files.stat(dirname(AVAHI_SERVICE))) {
    throw new Failure(`Avahi's folder '${dirname(AVAHI_SERVICE)}' is missing`);
  }
  const service = `<?xml version="1.0" standalone="no"?>
<!DOCTYPE service-group SYSTEM "avahi-service.dtd">
<service-group>
  <name replace-wildcards="yes">Policy server on %h</name>
  <service><type>_cfenginehub._tcp</type><port>${port}</port></service>
</service-group>
`;
  files.writeFile(AVAHI_SERVICE, toBytes(service), 0o644);
  log.notice(`Wrote '${AVAHI_SERVICE}'`);
}

function handOverSeconds(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d*$/.test(text)) return text === "" ? DEFAULT_HAND_OVER_SECONDS : Number(text);
  throw new UsageError(`--graceful-detach takes a number of seconds, not '${text}'`);
}

export const program = defineProgram({
  name: "cf-serverd",
  summary: "Serves files, and runs of the agent, to the hosts that its policy admits.",
  operands: "[FILE]",
  details: "It reloads the policy when its files change or on HUP, and stops on TERM.",
  flags: {
    ...POLICY_FLAGS,
    "no-fork": { short: "F", doc: "Stay in the foreground, as -v and -d do too" },
    "dry-run": { short: "n", doc: "Load the policy and its access rules, and serve nothing" },
    "no-lock": { short: "K", doc: "Ignore locks and ifelapsed" },
    "ld-library-path": { short: "L", value: "PATH", doc: "LD_LIBRARY_PATH for cfruncommand" },
    "generate-avahi-conf": { short: "A", doc: "Write the file with which Avahi announces this server" },
    "graceful-detach": {
      short: "t",
      value: "SECONDS",
      optionalValue: true,
      doc: "On HUP, free the port and exit once the clients have left, at most 60 s later",
    },
    diagnostic: { short: "x", doc: "As --dry-run with --verbose" },
    ...LOG_FLAGS,
  },
  main(args, log) {
    if (Deno.env.has(KEEPER_VARIABLE)) return onDemand(runKeeper)();
    const given = daemonOptions(args, log);
    const { host } = given;
    const options: ServeOptions = {
      ...given,
      ignoreLocks: args.has("no-lock"),
      commandEnvironment: commandEnvironment(args, host),
      handOverSeconds: handOverSeconds(args.value("graceful-detach")),
    };
    if (args.has("diagnostic")) log.raise("verbose");
    if (args.has("dry-run") || args.has("diagnostic") || args.has("generate-avahi-conf")) {
      const port = checkPolicy(options);
      if (args.has("generate-avahi-conf") && !args.has("dry-run")) announceOverAvahi(host, port, log);
      return 0;
    }
    const foreground = args.has("no-fork") || args.has("verbose") || args.has("debug");
    const daemon = { name: "cf-serverd", foreground, files: host.files, pidDirectory: host.directories.pid };
    return runDaemon(daemon, (life) => onDemand(serve)(options, life));
  },
});

if (import.meta.main) await start(program);
