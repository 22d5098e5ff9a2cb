import { Failure } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { Host } from "../../host/host.ts";
import { KeyStore } from "../../net/key_store.ts";
import type { Log } from "../../output/log.ts";
import { openState } from "../../session/session.ts";

function databaseVerdict(host: Host, log: Log): [boolean, string] {
  const state = openState(host, log);
  state.readOnly = true;
  try {
    const verdict = state.get<{ integrity_check: string }>("PRAGMA integrity_check")?.integrity_check;
    return [verdict === "ok", `${state.path}: ${verdict ?? "not made yet"}`];
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return [false, error.message];
  } finally {
    state.close();
  }
}

/** Prints whether each part of an installation is in place. */
export function printSelfDiagnostics(host: Host, log: Log): void {
  const { files, directories } = host;
  const keys = new KeyStore(files, directories.work).ownBase;
  const exists = (path: string): [boolean, string] =>
    files.stat(path) ? [true, path] : [false, `there is no ${path}`];
  const checks = {
    "the agent is bootstrapped": exists(joinPath(directories.work, "policy_server.dat")),
    "the agent is a policy server": exists(joinPath(directories.state, "am_policy_hub")),
    "the private key": exists(`${keys}.priv`),
    "the public key": exists(`${keys}.pub`),
    "the policy": exists(joinPath(directories.inputs, "promises.cf")),
    "the state database": databaseVerdict(host, log),
  };
  log.print(`self-diagnostics for agent using workdir '${directories.work}'`);
  for (const [subject, [ok, detail]] of Object.entries(checks)) {
    log.print(`[ ${ok ? "YES" : "NO "} ] Check ${subject}: ${detail}`);
  }
}
