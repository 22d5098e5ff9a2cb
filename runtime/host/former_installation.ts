/** The CFEngine that a host has, or had until Troth's package took its place. */
import { Failure } from "../base/errors.ts";
import { joinPath } from "../base/paths.ts";
import type { Host } from "./host.ts";
import { readSystemFile } from "./system_files.ts";

const PACKAGE = "cfengine(?:3|-community|-nova|-nova-hub)";
const VERSION = String.raw`(?:\d+:)?(3\.\d+)`;
const IN_STATUS = new RegExp(String.raw`^Package: ${PACKAGE}\n(?:.+\n)*?Version: ${VERSION}`, "m");
const IN_LOG = new RegExp(String.raw` (?:remove|purge) ${PACKAGE}:\S+ ${VERSION}`, "g");

function versionOfProgram({ files, commands, directories }: Host, name: string): string | undefined {
  const path = joinPath(directories.bin, name);
  try {
    if (!files.stat(path)) return undefined;
    // If it is Troth's own program, this keeps it from asking in its turn.
    const environment = { TROTH_COMPATIBILITY: "3.21" };
    const { output } = commands.run({ argv: [path, "--version"], environment, timeoutSeconds: 10 });
    return /^CFEngine Core (3\.\d+)\S*$/m.exec(output)?.[1];
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** dpkg lists a removed package until it is purged, and after that has only its log. */
export function versionInDpkg(status = "", log = ""): string | undefined {
  return IN_STATUS.exec(status)?.[1] ?? [...log.matchAll(IN_LOG)].at(-1)?.[1];
}

/** Such as "3.24". */
export function formerVersion(host: Host): string | undefined {
  return versionOfProgram(host, "cf-agent") ?? versionOfProgram(host, "cf-promises") ??
    versionInDpkg(readSystemFile("/var/lib/dpkg/status"), readSystemFile("/var/log/dpkg.log"));
}
