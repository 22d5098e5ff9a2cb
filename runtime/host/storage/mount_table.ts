/** The format that /etc/fstab and the kernel's list of mounts share. */
import { SystemError } from "../../base/errors.ts";
import { resolvePath } from "../../base/paths.ts";
import { readSystemFile } from "../system_files.ts";

export const FSTAB = "/etc/fstab";

export interface Mount {
  readonly source: string;
  readonly target: string;
  readonly type: string;
  readonly options: readonly string[];
}

function unescaped(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(parseInt(octal, 8)));
}

function escaped(field: string): string {
  return field.replace(/[ \t\n\r\\#]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`);
}

/** Undefined for a comment or a blank line. */
export function parseMountLine(line: string): Mount | undefined {
  const [source, target, type = "auto", options = "defaults"] = line.match(/[^ \t\r\n]+/g)?.map(unescaped) ??
    [];
  if (target === undefined || /^[ \t]*#/.test(line)) return undefined;
  return {
    source,
    target: target.startsWith("/") ? resolvePath("/", target) : target,
    type,
    options: options.split(","),
  };
}

export function parseMountTable(text: string): Mount[] {
  return text.split("\n").flatMap((line) => parseMountLine(line) ?? []);
}

export function formatMountLine({ source, target, type, options }: Mount): string {
  return `${[source, target, type, options.join(",") || "defaults"].map(escaped).join("\t")}\t0\t0\n`;
}

/** In the order of mounting, so the last at a path is the one that shows. */
export function readMounts(): Mount[] {
  const text = readSystemFile("/proc/self/mounts");
  if (text === undefined) throw new SystemError("EACCES", "Cannot read the list of mounts from /proc");
  return parseMountTable(text);
}

export function isRemote({ source, type }: Mount): boolean {
  return /^(?:nfs4?|cifs|smb3|panfs|afs|ceph|glusterfs|lustre|fuse\.sshfs)$/.test(type) ||
    /^(?:[^/]+:|\/)\//.test(source);
}
