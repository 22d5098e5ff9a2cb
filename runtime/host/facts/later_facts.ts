/** The facts that CFEngine has had only since 3.21. They build on those that are known already. */
import { Failure } from "../../base/errors.ts";
import { parseJson } from "../../base/json_parser.ts";
import { joinPath } from "../../base/paths.ts";
import type { WorkDirectories } from "../directories.ts";
import { readSystemFile } from "../system_files.ts";
import { type FactCollector, type Facts, FROM_AGENT, inventoried } from "./facts.ts";
import { namedTimeClasses } from "./time.ts";

const HUMAN_NAMES = [
  ["amazon_linux", "Amazon"],
  ["postmarketos", "postmarketOS"],
  ["alpine", "Alpine"],
  ["termux", "Termux"],
];

function hasClass({ classes }: Facts, wanted: string): boolean {
  return classes.some(({ name }) => name === wanted);
}

/** The number in the first class that is `prefix` and a number. */
function numberAfter({ classes }: Facts, prefix: string): string | undefined {
  return classes.map(({ name }) => name.startsWith(prefix) ? name.slice(prefix.length) : "")
    .find((rest) => /^\d+$/.test(rest));
}

function textOf({ variables }: Facts, wanted: string): string | undefined {
  const value = variables.find(({ name }) => name === wanted)?.value;
  return typeof value === "string" ? value : undefined;
}

export function nameMoreSystems(found: FactCollector, known: Facts): void {
  const human = textOf(known, "os_name_human") === "Unknown" &&
    HUMAN_NAMES.find(([name]) => hasClass(known, name));
  if (human) found.set("os_name_human", human[1], [FROM_AGENT, `derived-from=${human[0]}`]);
  const amazon = numberAfter(known, "amazon_linux_");
  if (amazon === undefined) return;
  found.set("flavor", `amazon_linux_${amazon}`, inventoried("none"));
  found.set("flavour", `amazon_linux_${amazon}`);
  found.set("os_version_major", amazon, [FROM_AGENT, "derived-from=flavor"]);
}

/** A host has no role before it is bootstrapped. */
export function describeRoles(found: FactCollector, known: Facts): void {
  if (!known.variables.some(({ name }) => name === "policy_hub")) return;
  const isServer = hasClass(known, "policy_server");
  found.set("cfengine_roles", [isServer ? "Policy server" : "Client"], [
    "inventory",
    "attribute_name=CFEngine roles",
  ]);
  if (!isServer) found.addClass("cfengine_client", ["report"]);
}

function countSockets(): number {
  const ids = readSystemFile("/proc/cpuinfo")?.match(/^physical id\s*:.*/gm);
  return new Set(ids).size || 1;
}

function releaseId({ inputs }: WorkDirectories): string | undefined {
  try {
    const json = parseJson(readSystemFile(joinPath(inputs, "cf_promises_release_id")) ?? "{}");
    const id = json instanceof Map ? json.get("releaseId") : undefined;
    return typeof id === "string" ? id : undefined;
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

export function describeInventory(
  found: FactCollector,
  known: Facts,
  { directories, now, entryFolder }: { directories: WorkDirectories; now: Date; entryFolder: string },
): void {
  found.set("cf_edition", "community", ["derived-from=enterprise_edition", "report"]);
  found.set("keydir", directories.keys);
  found.set("moduledir", directories.modules);
  found.set("os_version_minor", numberAfter(known, `${textOf(known, "flavor")}_`) ?? "Unknown");
  const sockets = countSockets();
  found.set("cpusockets", String(sockets), inventoried("CPU sockets"));
  found.addClass(sockets === 1 ? "1_cpusocket" : `${sockets}_cpusockets`, [
    FROM_AGENT,
    "derived-from=sys.cpusockets",
  ]);
  for (const [key, name] of namedTimeClasses(now)) found.set(`time_based_${key}`, name, ["noreport"]);
  const id = releaseId(directories);
  if (id === undefined) return;
  found.set("policy_release_id", joinPath(entryFolder, id), [FROM_AGENT, "attribute_name=Policy Release Id"]);
}
