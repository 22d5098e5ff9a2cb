/** One life of cf-serverd: load the policy, serve it, follow its changes, and stop cleanly. */
import { Failure } from "../../base/errors.ts";
import { type Daemon, pause } from "../../host/daemon.ts";
import { folderThatDenoAccepts } from "../../host/self/working_directory.ts";
import { KeyStore } from "../../net/key_store.ts";
import type { Log } from "../../output/log.ts";
import { copyToSyslog } from "../../output/system_log.ts";
import { confineNetworkProcess } from "./confinement.ts";
import type { RemoteDuties } from "./duties.ts";
import { lookUpName } from "./host_names.ts";
import type { KeeperOptions } from "./keeper.ts";
import { KeeperGone, KeeperLine } from "./keeper_line.ts";
import { parseServerPolicy, type ServerPolicy } from "./policy.ts";
import { Server } from "./server.ts";

const LOOK_SECONDS = 1;
const STOP_GRACE_SECONDS = 10;

export interface ServeOptions extends KeeperOptions {
  /** When given, HUP does not reload: it frees the port for a successor, and clients have this long to finish. */
  readonly handOverSeconds?: number;
}

async function load(keeper: RemoteDuties, log: Log): Promise<ServerPolicy | undefined> {
  const { json, logPrefix, secrets } = await keeper.loadPolicy();
  log.prefix = logPrefix;
  for (const secret of secrets) log.redactor.addValue(secret);
  return json === undefined ? undefined : parseServerPolicy(json);
}

/** Undefined once `stopping` aborts, since a command of the policy's may hold the keeper for any time. */
function unlessStopped<Result>(work: Promise<Result>, stopping: AbortSignal): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = () => resolve(undefined);
    if (stopping.aborted) giveUp();
    stopping.addEventListener("abort", giveUp);
    work.then(resolve, reject).finally(() => stopping.removeEventListener("abort", giveUp));
  });
}

async function reload(server: Server, stopping: AbortSignal): Promise<void> {
  const { keeper, log } = server.services;
  try {
    const policy = await unlessStopped(load(keeper, log), stopping);
    if (stopping.aborted) return;
    if (policy) {
      await server.adopt(policy);
      await keeper.putPolicyInForce();
      return log.info("Reloaded the policy");
    }
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof KeeperGone) throw error;
    log.error(error.message);
  }
  log.error("The changed policy cannot be used, so the old one stays in force");
}

/** Returns when the server must stop. HUP only cuts a pause short, so that no two reloads overlap. */
async function followPolicy(
  server: Server,
  options: ServeOptions,
  daemon: Daemon,
  wake: AbortController,
): Promise<void> {
  daemon.onReload = () => wake.abort();
  daemon.stopping.addEventListener("abort", daemon.onReload);
  while (!daemon.stopping.aborted) {
    const signalled = !await pause(LOOK_SECONDS, wake.signal);
    if (daemon.stopping.aborted) return;
    if (signalled) wake = new AbortController();
    if (signalled && options.handOverSeconds !== undefined) {
      return await server.drain(options.handOverSeconds);
    }
    if (signalled || await server.services.keeper.hasPolicySettledAnew()) {
      await reload(server, daemon.stopping);
    }
  }
}

/** Gives the exit status. */
export async function serve(options: ServeOptions, daemon: Daemon): Promise<number> {
  const { host, log } = options;
  // A HUP may come while the policy is first loaded.
  const wake = new AbortController();
  daemon.onReload = () => wake.abort();
  await using line = new KeeperLine(options);
  const keeper = line.duties;
  const policy = await unlessStopped(load(keeper, log), daemon.stopping);
  if (daemon.stopping.aborted) {
    line.kill();
    return 0;
  }
  if (!policy) throw new Failure("The server does not start, since its policy cannot be used");
  await keeper.putPolicyInForce();
  const server = new Server(policy, {
    files: host.files,
    accounts: host.accounts,
    keys: new KeyStore(host.files, host.directories.work),
    log,
    keeper,
    lookUpName,
  });
  try {
    copyToSyslog(log, "cf-serverd", () => server.policy.syslog);
    daemon.ready();
    // Nothing has been awaited since the port was opened, so no client has been heard.
    confineNetworkProcess(log);
    log.notice("Server is starting...");
    if (folderThatDenoAccepts() === "/") await keeper.leaveWorkingDirectory();
    await followPolicy(server, options, daemon, wake);
    log.notice("Cleaning up and exiting...");
  } finally {
    await server.stop(STOP_GRACE_SECONDS);
  }
  return 0;
}
