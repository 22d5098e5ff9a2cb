/** This run as a client of cf-serverd, set up as its control bodies say. */
import { onDemand } from "../base/on_demand.ts";
import { Failure } from "../base/errors.ts";
import type { Context } from "../evaluator/open_run.ts";
import { agentControl } from "../controls/agent.ts";
import { commonControl } from "../controls/common.ts";
import { currentUserName } from "../host/current_user.ts";
import { isSandboxed } from "../host/supervisor.ts";
import type { ClientSettings } from "../net/client_identity.ts";
import { KeyStore } from "../net/key_store.ts";
import { ConnectionPool } from "../net/pool.ts";
import { SupervisedPool } from "../net/supervised_pool.ts";
import { DEFAULT_EXPIRY_SECONDS, expirePeers, recordContacts } from "../state/last_seen.ts";

/** How long a silent peer is remembered. Agent control counts in days, and common control in minutes. */
export function peerExpirySeconds(
  context: Context,
  isAgent = context.settings.component === "agent",
): number {
  const days = isAgent ? context.control(agentControl).lastseenexpireafter : undefined;
  const minutes = days === undefined ? context.control(commonControl).lastseenexpireafter : days * 24 * 60;
  return minutes === undefined ? DEFAULT_EXPIRY_SECONDS : minutes * 60;
}

function recordContact(context: Context, digest: string, address: string): void {
  if (context.control(agentControl).lastseen === false) return;
  const seenAt = context.realHost.now();
  try {
    recordContacts(context.state, [{ digest, direction: "outgoing", address, seenAt }]);
    expirePeers(context.state, seenAt - peerExpirySeconds(context));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    context.log.warning(`The contact with ${address} was not recorded. ${error.message}`);
  }
}

export function clientSettings(context: Context): ClientSettings {
  const { realHost, rehearsal, log } = context;
  const { tls_ciphers, tls_min_version } = context.control(commonControl);
  return {
    keys: new (onDemand(KeyStore))(rehearsal ?? realHost.files, realHost.directories.work),
    user: currentUserName(),
    tls: { ciphers: tls_ciphers, minimumVersion: tls_min_version },
    onNewKey: (digest) => log.notice(`${rehearsal ? "Would trust" : "Trusting"} new key: ${digest}`),
    onContact: (digest, address) => recordContact(context, digest, address),
  };
}

function openPool(context: Context): ConnectionPool | SupervisedPool {
  const agent = context.control(agentControl);
  const common = context.control(commonControl);
  const pool = new (isSandboxed() ? onDemand(SupervisedPool) : onDemand(ConnectionPool))({
    ...clientSettings(context),
    restrictKeys: agent.copyfrom_restrict_keys?.length ? agent.copyfrom_restrict_keys : undefined,
    bindAddress: agent.bindtointerface,
    bytesPerSecond: common.bwlimit,
    maxConnections: agent.maxconnections,
    timeoutSeconds: agent.default_timeout,
    protocolVersion: common.protocol_version,
  });
  context.atEnd(() => pool.close());
  return pool;
}

/** The run's connections, which close when it ends. */
export function serversOf(context: Context): ConnectionPool | SupervisedPool {
  return context.service(openPool);
}
