/** All that the server needs from its policy, detached from the evaluator. */
import type { TlsSettings } from "../../net/tls.ts";
import type { SyslogSettings } from "../../output/system_log.ts";
import { AccessRules, type PlainAccessRules } from "./access_rules.ts";
import { HostList, type PlainHostList } from "./host_list.ts";

export interface ListenAddress {
  /** Undefined for every interface. */
  readonly address: string | undefined;
  readonly port: number;
}

export interface HostLists {
  /** Undefined admits everyone. */
  readonly allowConnects: HostList | undefined;
  readonly denyConnects: HostList;
  readonly allowAllConnects: HostList;
  readonly trustKeysFrom: HostList;
  readonly dynamicAddresses: HostList;
  readonly skipVerify: HostList;
}

export interface ServerPolicy {
  /** Undefined when `listen` is false. */
  readonly listenOn: ListenAddress | undefined;
  readonly tls: TlsSettings;
  readonly hosts: HostLists;
  readonly rules: AccessRules;
  /** Whether any list or rule needs the client's host name, and whether that is so before TLS. */
  readonly needsName: "to connect" | "for access" | undefined;
  readonly maxConnections: number;
  readonly bytesPerSecond: number;
  readonly denyBadClocks: boolean;
  readonly hostnameKeys: boolean;
  readonly logConnections: boolean;
  readonly logSensitiveTransfers: boolean;
  readonly auditing: boolean;
  readonly syslog: SyslogSettings;
  readonly peerExpirySeconds: number;
  readonly runCommand: string | undefined;
  readonly runUsers: readonly string[];
  /** This host's classes when the policy was loaded, but for those of the time. */
  readonly classNames: readonly string[];
}

interface PlainPolicy extends Omit<ServerPolicy, "hosts" | "rules"> {
  readonly hosts: Readonly<Record<string, PlainHostList>>;
  readonly rules: PlainAccessRules;
}

/** The reverse of `JSON.stringify`, by which a policy passes from the keeper to the network's process. */
export function parseServerPolicy(json: string): ServerPolicy {
  const plain: PlainPolicy = JSON.parse(json);
  const lists = Object.entries(plain.hosts).map(([name, list]) => [name, HostList.from(list)]);
  return { ...plain, hosts: Object.fromEntries(lists), rules: AccessRules.from(plain.rules) };
}
