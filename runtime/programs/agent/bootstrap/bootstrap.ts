/** `cf-agent --bootstrap`: makes this host follow a hub, or be one. */
import { Tally } from "../../../evaluator/keeping/tally.ts";
import { environmentVariable, setEnvironmentVariable } from "../../../host/self/environment.ts";
import { currentDirectory } from "../../../host/self/working_directory.ts";
import { type AgentOptions, runAgent } from "../agent.ts";
import { failsafePath, writeBuiltInFailsafe } from "../failsafe.ts";
import { Failure } from "../../../base/errors.ts";
import { joinPath, resolvePath } from "../../../base/paths.ts";
import { currentUserName } from "../../../host/current_user.ts";
import { workDirectories } from "../../../host/directories.ts";
import { type Host, openHost } from "../../../host/host.ts";
import { linkPrograms } from "../../../host/program_links.ts";
import { KeyStore } from "../../../net/key_store.ts";
import type { Log } from "../../../output/log.ts";
import { findHub, type Hub, readHubRecord, recordOf, writeHubRecord } from "./hub.ts";
import { installStarterPolicy } from "./starter_policy.ts";

const KEY_BITS = 2048;

export interface BootstrapOptions {
  readonly hub: string;
  /** Whether an unknown key of the hub is taken on trust. */
  readonly trustsServer: boolean;
  readonly startsDaemons: boolean;
  readonly runsPolicy: boolean;
  readonly agent: AgentOptions;
}

function provideKeys({ files, directories }: Host, hub: Hub, log: Log): void {
  const keys = new KeyStore(files, directories.work);
  if (!files.lstat(`${keys.ownBase}.priv`)) {
    log.notice(`Made the key pair ${keys.createOwnKey(KEY_BITS).publicKey.digest}`);
  }
  const { publicKey } = keys.ownKey();
  if (hub.isThisHost) keys.trust(currentUserName(), publicKey);
}

function providePrograms(host: Host, log: Log): void {
  const foreign = linkPrograms(host);
  if (foreign.length === 0) return;
  log.warning(
    `Policy will run another installation's ${foreign.join(", ")} from '${host.directories.bin}'; ` +
      "to use this one, move that folder away and bootstrap again",
  );
}

/** Runs the built-in failsafe policy from outside inputs/, which it replaces. Gives the classes that it ends with. */
function fetchPolicy(host: Host, { agent, trustsServer, startsDaemons }: BootstrapOptions): Set<string> {
  const file = joinPath(host.directories.state, "bootstrap.cf");
  const classes = new Set<string>();
  writeBuiltInFailsafe(host, file);
  runAgent({
    log: agent.log,
    host,
    file,
    ignoreLocks: true,
    isUnrecorded: true,
    define: [
      ...agent.define ?? [],
      "bootstrap_mode",
      ...trustsServer ? ["trust_server"] : [],
      ...startsDaemons ? [] : ["skip_services_start_on_bootstrap"],
    ],
    observe: (context) => [{
      runEnded() {
        for (const { key } of context.classes.globalClasses()) classes.add(key);
      },
    }],
  });
  host.files.remove(file);
  return classes;
}

/** A host that has a policy stays with its old hub on a failure. A new one keeps trying, as in 3.21. */
function followHub(host: Host, hub: Hub, options: BootstrapOptions): Set<string> {
  const { files, directories } = host;
  const earlier = files.stat(joinPath(directories.inputs, "promises.cf")) && readHubRecord(host);
  writeHubRecord(host, recordOf(hub));
  const classes = fetchPolicy(host, options);
  if (classes.has("hub_policy_installed")) return classes;
  if (earlier) writeHubRecord(host, earlier);
  const problem = classes.has("hub_policy_fetched")
    ? "its policy could not be installed"
    : "no policy came. The hub must be running, admit this host and trust its key" +
      (options.trustsServer ? "" : ", and this host must have the hub's key");
  throw new Failure(`Bootstrapping to '${hub.name}' failed: ${problem}`);
}

/** The run of promises.cf is the one that the user's flags show. */
function runPolicy(host: Host, agent: AgentOptions): Tally {
  const { log, define, negate, ignoreLocks, compatibility } = agent;
  const update = joinPath(host.directories.inputs, "update.cf");
  if (host.files.stat(update)) {
    runAgent({ log, define, negate, ignoreLocks, compatibility, host, file: update });
  }
  return runAgent({ ...agent, host });
}

/**
 * Gives the first run of the policy, if there is one. Throws `Failure` unless the host ends up with the hub's
 * policy and with its daemons running.
 */
export function bootstrap(options: BootstrapOptions): Tally | undefined {
  const { agent: { log, mode = "repair", workDirectory } } = options;
  const hub = findHub(options.hub);
  const work = resolvePath(currentDirectory(), workDirectories(workDirectory).work);
  if (mode !== "repair") {
    log.print(`Would bootstrap '${work}' to '${hub.name}', as ${hub.isThisHost ? "the hub" : "a client"}`);
    return undefined;
  }
  if (hub.isThisHost && hub.isLoopback) {
    log.warning(
      `'${hub.name}' is a loopback address, so other hosts will not be able to bootstrap to this one`,
    );
  } else if (!hub.isThisHost && options.trustsServer) {
    log.notice("The hub's key is taken on trust; use --trust-server=no where this host already has it");
  }
  // The daemons and cf-promises must work in the same place.
  if (workDirectory !== undefined || environmentVariable("CFENGINE_TEST_OVERRIDE_WORKDIR") !== undefined) {
    setEnvironmentVariable("CFENGINE_TEST_OVERRIDE_WORKDIR", work);
  }
  const host = openHost(workDirectories(work));
  if (!host.files.stat(work)) host.files.makeDirectories(work, 0o755);
  if (!host.files.stat(host.directories.state)) host.files.makeDirectories(host.directories.state, 0o700);
  provideKeys(host, hub, log);
  providePrograms(host, log);
  if (hub.isThisHost) installStarterPolicy(host, log);
  const classes = followHub(host, hub, options);
  if (!host.files.lstat(failsafePath(host))) writeBuiltInFailsafe(host, failsafePath(host));
  for (const daemon of hub.isThisHost ? ["serverd", "execd"] : ["execd"]) {
    if (!classes.has(`cf_${daemon}_not_started`)) continue;
    throw new Failure(
      `Bootstrapping to '${hub.name}' failed: the policy is in place, but cf-${daemon} did not start`,
    );
  }
  const firstRun = options.runsPolicy ? runPolicy(host, options.agent) : undefined;
  log.notice(`Bootstrap to '${hub.name}' completed successfully!`);
  return firstRun;
}
