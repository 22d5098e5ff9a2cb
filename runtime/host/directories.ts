/** Where the programs keep their files. */
import { onDemand } from "../base/on_demand.ts";
import { Failure } from "../base/errors.ts";
import { joinPath } from "../base/paths.ts";
import { openAccounts } from "./accounts.ts";
import { environmentVariable } from "./self/environment.ts";
import { ifPermitted } from "./system_files.ts";

export interface WorkDirectories {
  readonly work: string;
  readonly bin: string;
  readonly inputs: string;
  readonly state: string;
  readonly log: string;
  readonly pid: string;
  readonly data: string;
  readonly modules: string;
  readonly masterfiles: string;
  readonly outputs: string;
  readonly reports: string;
  readonly keys: string;
}

/** A variable of the environment as a byte string; undefined when unset, empty or refused. */
export function environmentSetting(name: string): string | undefined {
  return environmentVariable(name) || undefined;
}

function defaultWorkDirectory(): string {
  const uid = ifPermitted(Deno.uid) ?? undefined;
  if (uid === 0) return "/var/cfengine";
  const home = environmentSetting("HOME") ??
    (uid === undefined ? undefined : onDemand(openAccounts)().userById(uid)?.home);
  if (!home) throw new Failure("Cannot find the work directory ~/.cfagent: HOME is not set");
  return joinPath(home, ".cfagent");
}

export function workDirectories(override?: string): WorkDirectories {
  const work = override ?? environmentSetting("CFENGINE_TEST_OVERRIDE_WORKDIR") ?? defaultWorkDirectory();
  return {
    work,
    bin: joinPath(work, "bin"),
    inputs: joinPath(work, "inputs"),
    state: joinPath(work, "state"),
    log: work,
    pid: work,
    data: joinPath(work, "data"),
    modules: joinPath(work, "modules"),
    masterfiles: joinPath(work, "masterfiles"),
    outputs: joinPath(work, "outputs"),
    reports: joinPath(work, "reports"),
    keys: joinPath(work, "ppkeys"),
  };
}

/** Where the kernel's tables of routes, sockets and settings are read. */
export function procDirectory(): string {
  return `${environmentSetting("CFENGINE_TEST_OVERRIDE_PROCDIR") ?? ""}/proc`;
}
