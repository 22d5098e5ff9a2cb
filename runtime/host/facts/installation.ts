/** Facts about this installation: its directories, key and policy hub. */
import { decodeText } from "../../base/bytes.ts";
import { isIpAddress } from "../../base/ip_address.ts";
import { joinPath } from "../../base/paths.ts";
import { ctime } from "../calendar.ts";
import type { WorkDirectories } from "../directories.ts";
import { addressesOf } from "../resolver.ts";
import { readSystemFile } from "../system_files.ts";
import { type FactCollector, FROM_AGENT, inventoried, INVENTORY } from "./facts.ts";

const PROGRAMS = "agent check execd key monitord net promises runagent secret serverd upgrade".split(" ");
const DEFAULT_PORT = "5308";
const FROM_BOOTSTRAP = "source=bootstrap";

function discoverPaths(found: FactCollector, directories: WorkDirectories): void {
  const { work, bin, inputs } = directories;
  found.set("workdir", work);
  found.set("bindir", bin);
  found.set("inputdir", inputs);
  found.set("statedir", directories.state);
  found.set("logdir", directories.log);
  found.set("piddir", directories.pid);
  found.set("masterdir", directories.masterfiles);
  found.set("libdir", joinPath(inputs, "lib"));
  found.set("local_libdir", "lib");
  found.set("default_policy_path", joinPath(inputs, "promises.cf"));
  found.set("failsafe_policy_path", joinPath(inputs, "failsafe.cf"));
  found.set("update_policy_path", joinPath(inputs, "update.cf"));
  const internal = ["cfe_internal", FROM_AGENT];
  for (const name of PROGRAMS) found.set(`cf_${name}`, `"${bin}/cf-${name}"`, internal);
  found.set("cf_twin", `"${bin}/cf-agent"`, internal);
}

/** Reads "host", "host:port", "[address]:port" or a bare IPv6 address. */
function splitHub(text: string): [host: string, port: string] {
  const match = /^\[(.*)\](?::(\d+))?$/.exec(text) ?? /^([^:]*):(\d+)$/.exec(text);
  return [match?.[1] ?? text, match?.[2] ?? DEFAULT_PORT];
}

function discoverHub(found: FactCollector, directories: WorkDirectories): void {
  const hub = readSystemFile(joinPath(directories.work, "policy_server.dat"))?.trim();
  if (!hub) return;
  const [host, port] = splitHub(hub);
  found.set("policy_hub", isIpAddress(host) ? host : () => addressesOf(host)[0] ?? host, [FROM_BOOTSTRAP]);
  found.set("policy_hub_port", port, [FROM_BOOTSTRAP]);
  const id = readSystemFile(joinPath(directories.work, "bootstrap_id.dat"))?.trim();
  if (id) found.set("bootstrap_id", id, [FROM_BOOTSTRAP]);
  if (readSystemFile(joinPath(directories.state, "am_policy_hub")) === undefined) return;
  found.addClass("am_policy_hub", [FROM_BOOTSTRAP, "deprecated", "alias=policy_server"]);
  found.addClass("policy_server", ["inventory", "attribute_name=CFEngine roles", FROM_BOOTSTRAP]);
}

function discoverLastUpdate(found: FactCollector, directories: WorkDirectories): void {
  const path = joinPath(directories.masterfiles, "cf_promises_validated");
  if (readSystemFile(path) === undefined) return;
  try {
    found.set("last_policy_update", ctime(Deno.statSync(decodeText(path)).mtime ?? new Date(0)));
  } catch { /* It has just gone. */ }
}

export function discoverInstallation(
  found: FactCollector,
  directories: WorkDirectories,
  keyDigest?: string,
): void {
  found.addClass("community_edition", INVENTORY);
  discoverPaths(found, directories);
  discoverHub(found, directories);
  discoverLastUpdate(found, directories);
  if (keyDigest === undefined) return;
  found.set("key_digest", keyDigest, inventoried("CFEngine ID"));
  found.addClass(`PK_${keyDigest}`, [...INVENTORY, "derived-from=sys.key_digest"]);
}
