/** One life of cf-serverd: load the policy, serve it, follow its changes, and stop cleanly. */
import { Failure } from "../../base/errors.ts";
import { type Daemon, pause } from "../../host/daemon.ts";
import type { Host } from "../../host/host.ts";
import { KeyStore } from "../../net/key_store.ts";
import type { Log } from "../../output/log.ts";
import { copyToSyslog } from "../../output/system_log.ts";
import { openState, type SessionOptions } from "../../session/session.ts";
import { listPersistentClasses } from "../../state/persistent_classes.ts";
import { ContactBook } from "./contact_book.ts";
import { lookUpName } from "./host_names.ts";
import { PolicySource } from "./policy_source.ts";
import { Server } from "./server.ts";

const LOOK_SECONDS = 1;
const STOP_GRACE_SECONDS = 10;

export interface ServeOptions extends Omit<SessionOptions, "component"> {
  readonly host: Host;
  /** Added to the environment of `cfruncommand`. */
  readonly commandEnvironment: Readonly<Record<string, string>>;
  /** When given, HUP does not reload: it frees the port for a successor, and clients have this long to finish. */
  readonly handOverSeconds?: number;
}

function persistentClassNames(host: Host, log: Log): string[] {
  const state = openState(host, log);
  try {
    return listPersistentClasses(state, host.now()).map(({ name }) => name);
  } finally {
    state.close();
  }
}

async function reload(source: PolicySource, server: Server, log: Log): Promise<void> {
  try {
    const policy = source.load();
    if (policy) {
      await server.adopt(policy);
      return log.info("Reloaded the policy");
    }
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    log.error(error.message);
  }
  log.error("The changed policy cannot be used, so the old one stays in force");
}

/** Returns when the server must stop. HUP only cuts a pause short, so that no two reloads overlap. */
async function followPolicy(
  source: PolicySource,
  server: Server,
  options: ServeOptions,
  daemon: Daemon,
): Promise<void> {
  let wake = new AbortController();
  daemon.onReload = () => wake.abort();
  daemon.stopping.addEventListener("abort", daemon.onReload);
  while (!daemon.stopping.aborted) {
    const signalled = !await pause(LOOK_SECONDS, wake.signal);
    if (daemon.stopping.aborted) return;
    if (signalled) wake = new AbortController();
    if (signalled && options.handOverSeconds !== undefined) {
      return await server.drain(options.handOverSeconds);
    }
    if (signalled || source.hasSettledAnew()) await reload(source, server, options.log);
  }
}

/** Gives the exit status. */
export async function serve(options: ServeOptions, daemon: Daemon): Promise<number> {
  const { host, log, commandEnvironment } = options;
  const source = new PolicySource(options);
  const policy = source.load();
  if (!policy) throw new Failure("The server does not start, since its policy cannot be used");
  using contacts = new ContactBook(host, log);
  const server = new Server(policy, {
    files: host.files,
    accounts: host.accounts,
    keys: new KeyStore(host.files, host.directories.work),
    log,
    commandEnvironment,
    lookUpName,
    persistentClasses: () => persistentClassNames(host, log),
    onContact: (client, policy) => contacts.add(client, policy),
  });
  try {
    copyToSyslog(log, "cf-serverd", () => server.policy.syslog);
    daemon.ready();
    log.notice("Server is starting...");
    await followPolicy(source, server, options, daemon);
    log.notice("Cleaning up and exiting...");
  } finally {
    await server.stop(STOP_GRACE_SECONDS);
  }
  return 0;
}
