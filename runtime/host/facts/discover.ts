/** Discovery runs at every start, so it starts no program and leaves dear values for when they are read. */
import { onDemand } from "../../base/on_demand.ts";
import { compileRegex } from "../../../wasm-core/regex.ts";
import { type JsonObject, toJson } from "../../base/json.ts";
import { joinPath } from "../../base/paths.ts";
import { ifAnswered, openAccounts } from "../accounts.ts";
import { environmentSetting, procDirectory, type WorkDirectories } from "../directories.ts";
import { type NetworkInterfaces, readNetworkInterfaces } from "../network_interfaces.ts";
import { namesOf } from "../resolver.ts";
import { ifPermitted, readSystemFile, readSystemTable } from "../system_files.ts";
import { discoverDistribution } from "./distribution.ts";
import { FactCollector, type Facts, FROM_AGENT } from "./facts.ts";
import { discoverHostNames } from "./host_names.ts";
import { discoverInstallation } from "./installation.ts";
import { discoverInterfaces } from "./interfaces.ts";
import { discoverKernel, readKernel } from "./kernel.ts";
import { discoverRouting } from "./routing.ts";
import { discoverTime, timeClasses } from "./time.ts";

export interface DiscoveryOptions {
  readonly directories: WorkDirectories;
  readonly now: Date;
  /** The class that names the running program, such as "agent", "common" or "server". */
  readonly component?: string;
  /** Of this host's public key, such as "MD5=0a1b...". */
  readonly keyDigest?: string;
}

/** Leaves out the interfaces that a pattern in ignore_interfaces.rx matches. */
function wantedInterfaces({ work, inputs }: WorkDirectories): NetworkInterfaces {
  const { devices, addresses } = readNetworkInterfaces();
  const ignored = [work, inputs].flatMap((folder) =>
    readSystemTable(joinPath(folder, "ignore_interfaces.rx"))
  )
    .filter(([pattern]) => !pattern.startsWith("#")).map(([pattern]) => compileRegex(pattern));
  const isWanted = (name: string) => !ignored.some((pattern) => pattern.matches(name));
  return {
    devices: devices.filter(({ name }) => isWanted(name)),
    addresses: addresses.filter(({ label }) => isWanted(label)),
  };
}

/** Returns the user's name. */
function discoverUser(found: FactCollector): string {
  const uid = ifPermitted(Deno.uid) ?? undefined;
  if (uid === undefined) return environmentSetting("USER") ?? "";
  const find = () => onDemand(ifAnswered)(() => onDemand(openAccounts)().userById(uid));
  found.set("user_data", () => {
    const user = find();
    const data = {
      username: user?.name,
      description: user?.description,
      home_dir: user?.home,
      shell: user?.shell,
    };
    return toJson({ ...data, uid, gid: user?.gid }) as JsonObject;
  }, [FROM_AGENT, "user_info"]);
  return uid === 0 ? "root" : find()?.name ?? String(uid);
}

/** All hard classes, those of the time included, and the variables of `sys`. */
export function discoverFacts({ directories, now, component, keyDigest }: DiscoveryOptions): Facts {
  const found = new FactCollector();
  const kernel = readKernel();
  found.addClass("any");
  if (component) found.addClass(component, ["cfe_internal", FROM_AGENT]);
  discoverKernel(found, kernel);
  // Before the host's names, so that a host called "debian" or "suse" is not taken for that system.
  discoverDistribution(found, readSystemFile, discoverUser(found));
  discoverHostNames(found, kernel.node, namesOf(kernel.node));
  discoverInterfaces(found, wantedInterfaces(directories));
  discoverRouting(found, `${procDirectory()}/net`);
  discoverInstallation(found, directories, keyDigest);
  discoverTime(found, now);
  const { classes, variables } = found.facts();
  return { classes: [...classes, ...timeClasses(now)], variables };
}
