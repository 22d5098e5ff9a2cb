/** All that the server needs from its policy, detached from the evaluator. */
import type { TlsSettings } from "../../net/tls.ts";
import type { SyslogSettings } from "../../output/system_log.ts";
import type { AccessRules } from "./access_rules.ts";
import type { HostList } from "./host_list.ts";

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
  /** Whether a word is a class expression that holds here, or a regex that matches one of this host's classes. */
  isSelectedBy(word: string): boolean;
}
