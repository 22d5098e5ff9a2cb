/** This run as a client of cf-serverd, set up as its control bodies say. */
import { onDemand } from "../base/on_demand.ts";
import { agentControl } from "../controls/agent.ts";
import { commonControl } from "../controls/common.ts";
import type { HostContext } from "../evaluator/host_context.ts";
import { currentUserName } from "../host/current_user.ts";
import { isSandboxed } from "../host/supervisor.ts";
import type { ClientSettings } from "../net/client_identity.ts";
import { ConnectionPool } from "../net/pool.ts";
import { SupervisedPool } from "../net/supervised_pool.ts";
import { DEFAULT_EXPIRY_SECONDS, expirePeers, recordContacts } from "../state/last_seen.ts";

/** How long a silent peer is remembered. Agent control counts in days, and common control in minutes. */
export function peerExpirySeconds(
  context: HostContext,
  isAgent = context.component === "agent",
): number {
  const days = isAgent ? context.control(agentControl).lastseenexpireafter : undefined;
  const minutes = days === undefined ? context.control(commonControl).lastseenexpireafter : days * 24 * 60;
  return minutes === undefined ? DEFAULT_EXPIRY_SECONDS : minutes * 60;
}

function recordContact(context: HostContext, digest: string, address: string): void {
  if (context.control(agentControl).lastseen === false) return;
  const seenAt = context.host.now();
  context.record(`the contact with ${address}`, ({ state }) => {
    recordContacts(state, [{ digest, direction: "outgoing", address, seenAt }]);
    expirePeers(state, seenAt - peerExpirySeconds(context));
  });
}

export function clientSettings(context: HostContext): ClientSettings {
  const { tls_ciphers, tls_min_version } = context.control(commonControl);
  return {
    ...context.trust(),
    user: currentUserName(),
    tls: { ciphers: tls_ciphers, minimumVersion: tls_min_version },
    onContact: (digest, address) => recordContact(context, digest, address),
  };
}

function openPool(context: HostContext): ConnectionPool | SupervisedPool {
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
export function serversOf(context: HostContext): ConnectionPool | SupervisedPool {
  return context.service(openPool);
}
