/** From a loaded policy to the server's settings. */
import { Failure } from "../../base/errors.ts";
import { commonControl } from "../../controls/common.ts";
import type { Run } from "../../evaluator/run.ts";
import { readSystemTable } from "../../host/system_files.ts";
import { DEFAULT_PORT } from "../../net/endpoint.ts";
import type { LogLevel } from "../../output/log.ts";
import { serverControl } from "../../controls/server.ts";
import { peerExpirySeconds } from "../../peers/servers.ts";
import { HostList } from "./host_list.ts";
import type { HostLists, ServerPolicy } from "./policy.ts";
import { rulesFromPromises } from "./rules_from_promises.ts";

/** 3.21's list, after one cipher that gives TLS 1.2 forward secrecy. */
const DEFAULT_CIPHERS = "TLS_AES_256_GCM_SHA384:ECDHE-RSA-AES256-GCM-SHA384:AES256-GCM-SHA384:AES256-SHA";
const DEFAULT_MAX_CONNECTIONS = 30;

type ListName =
  | "allowconnects"
  | "denyconnects"
  | "allowallconnects"
  | "trustkeysfrom"
  | "dynamicaddresses"
  | "skipverify";

function hostList(context: Run, name: ListName): HostList {
  const list = new HostList(
    name === "denyconnects" ? "deny" : "admit",
    context.release.hostListsTakePatterns,
  );
  for (const entry of context.control(serverControl)[name] ?? []) {
    try {
      list.addConnecting(entry);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const problem = `In '${name}' of server control: ${error.message}`;
      // Going on without it would let in a host that the policy means to keep out.
      if (name === "denyconnects") throw new Failure(problem);
      context.log.error(problem);
    }
  }
  return list;
}

function hostLists(context: Run): HostLists {
  const restricts = context.control(serverControl).allowconnects?.length;
  return {
    allowConnects: restricts ? hostList(context, "allowconnects") : undefined,
    denyConnects: hostList(context, "denyconnects"),
    allowAllConnects: hostList(context, "allowallconnects"),
    trustKeysFrom: hostList(context, "trustkeysfrom"),
    dynamicAddresses: hostList(context, "dynamicaddresses"),
    skipVerify: hostList(context, "skipverify"),
  };
}

function servicePort(): number {
  const entry = readSystemTable("/etc/services").find(([name, port]) =>
    name === "cfengine" && port?.endsWith("/tcp")
  );
  return parseInt(entry?.[1] ?? "") || DEFAULT_PORT;
}

/** Throws `Failure` for a policy that must not be served. */
export function readServerPolicy(context: Run): ServerPolicy {
  const rules = rulesFromPromises(context);
  const control = context.control(serverControl);
  const common = context.control(commonControl);
  const hosts = hostLists(context);
  const listsNeedName = Object.values(hosts).some((list) => list?.needsName);
  return {
    listenOn: control.listen === false
      ? undefined
      : { address: control.bindtointerface || undefined, port: control.port ?? servicePort() },
    tls: { ciphers: control.allowciphers || DEFAULT_CIPHERS, minimumVersion: control.allowtlsversion },
    hosts,
    rules,
    needsName: listsNeedName
      ? "to connect"
      : rules.needsName || control.hostnamekeys
      ? "for access"
      : undefined,
    maxConnections: control.maxconnections ?? DEFAULT_MAX_CONNECTIONS,
    bytesPerSecond: common.bwlimit ?? 0,
    denyBadClocks: control.denybadclocks ?? true,
    hostnameKeys: control.hostnamekeys ?? false,
    logConnections: control.logallconnections ?? false,
    logSensitiveTransfers: control.logencryptedtransfers ?? false,
    auditing: control.auditing ?? false,
    syslog: {
      facility: control.serverfacility ?? "LOG_USER",
      level: common.system_log_level as LogLevel | undefined ?? "notice",
    },
    peerExpirySeconds: peerExpirySeconds(context),
    runCommand: control.cfruncommand,
    runUsers: control.allowusers ?? [],
    classNames: [...context.classes.globalClasses()].filter(({ tags }) => !tags.includes("time_based")).map((
      { key },
    ) => key),
  };
}
