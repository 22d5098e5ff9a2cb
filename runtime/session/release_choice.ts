/** Which release a run follows when neither the command line nor the environment names one. */
import { fromBytes, toBytes } from "../base/bytes.ts";
import { Failure, SystemError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { onDemand } from "../base/on_demand.ts";
import { joinPath } from "../base/paths.ts";
import { savedText } from "../base/saved_text.ts";
import type { HostContext } from "../evaluator/host_context.ts";
import { formerVersion } from "../host/former_installation.ts";
import type { Host, HostView } from "../host/host.ts";
import { compatibilityIn } from "../language/compatibility_setting.ts";
import { parsePolicy } from "../language/parser.ts";
import { isReleaseName, RELEASE_NAMES, releaseCovering, type ReleaseName } from "../language/releases.ts";
import { DATABASE_NAME } from "../state/database_files.ts";
import { type AugmentsOptions, augmentsPaths } from "./augments/augments.ts";
import { valueInAugments } from "./augments/entries.ts";

/** To CFEngine it is one more variable, which nothing reads. */
const VARIABLE = "troth_compatibility";
const RECORD = "inherited_release";

export interface ReleaseChoice {
  readonly name: ReleaseName | undefined;
  /** "found" is a release that is inherited, and not yet on record. */
  readonly source: "named" | "inherited" | "found" | "none";
}

/** A file that cannot be read is reported when it is loaded. */
function textOf({ files }: HostView, path: string | undefined): string {
  try {
    return path !== undefined && files.stat(path) ? fromBytes(files.readFile(path)) : "";
  } catch (error) {
    if (error instanceof SystemError) return "";
    throw error;
  }
}

function releaseNamedIn(path: string, text: string): ReleaseName {
  if (isReleaseName(text)) return text;
  throw new Failure(`'${path}' names the release '${text}', which is not one of ${RELEASE_NAMES.join(", ")}`);
}

/** Troth has not run here yet, and CFEngine has. */
function isTakingOver({ files, directories: { state } }: HostView): boolean {
  try {
    return !files.stat(joinPath(state, DATABASE_NAME)) &&
      files.stat(joinPath(state, "cf_lock.lmdb")) !== undefined;
  } catch (error) {
    if (error instanceof SystemError) return false;
    throw error;
  }
}

/** The host's own data, then the site's, then the CFEngine that was here. Throws `Failure` for an unknown name. */
export function chooseRelease(host: Host, entry: string, options: AugmentsOptions): ReleaseChoice {
  for (const path of augmentsPaths(host, entry, options)) {
    const text = textOf(host, path);
    const value = text.includes(VARIABLE) ? onDemand(valueInAugments)(text, VARIABLE) : undefined;
    if (value !== undefined) return { name: releaseNamedIn(path!, value), source: "named" };
  }
  const record = joinPath(host.directories.state, RECORD);
  const recorded = textOf(host, record).trim();
  if (recorded !== "") return { name: releaseNamedIn(record, recorded), source: "inherited" };
  const version = isTakingOver(host) ? onDemand(formerVersion)(host) : undefined;
  return version ? { name: releaseCovering(version), source: "found" } : { name: undefined, source: "none" };
}

/** The entry file's own `compatibility`, if there are augments, which are read before the policy is. */
export function releaseForAugments(
  host: HostView,
  entry: string,
  options: AugmentsOptions,
): ReleaseName | undefined {
  const { files } = host;
  if (!augmentsPaths(host, entry, options).some((path) => textOf(host, path) !== "")) return undefined;
  const status = files.stat(entry);
  if (status?.kind !== "file" || status.size > LIMITS.policyFileBytes) return undefined;
  const text = savedText(files.readFile(entry), entry);
  if (!/compatibility\s*=>/.test(text)) return undefined;
  return compatibilityIn(parsePolicy({ path: entry, absolutePath: entry, text }, []));
}

/** CFEngine's programs may be gone by the next run. */
export function recordInheritance(context: HostContext, name: ReleaseName): void {
  context.record("the release of CFEngine that this host had", ({ files, directories }) => {
    const path = joinPath(directories.state, RECORD);
    files.writeFile(path, toBytes(`${name}\n`), 0o644);
    context.log.info(`Following CFEngine ${name}, which this host had; '${path}' says so`);
  });
}
