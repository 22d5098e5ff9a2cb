import { Failure } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import { agentControl } from "../../controls/agent.ts";
import type { CheckContext } from "../../evaluator/promise_type.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import { isRemote, readMounts } from "../../host/storage/mount_table.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import { scanArrivals } from "./arrivals.ts";
import type { volumeBody } from "./schema.ts";

type VolumeAttrs = BodyAttrs<typeof volumeBody>;

const DEFAULT_SENSIBLE_SIZE = 1000;
const DEFAULT_SENSIBLE_COUNT = 2;

function isForeign(path: string, files: FileReader): boolean {
  const real = `${files.realPath(path)}/`;
  try {
    const holder = readMounts().findLast(({ target }) => real.startsWith(joinPath(target, "")));
    return holder !== undefined && isRemote(holder);
  } catch (error) {
    // Without the list of mounts, checking too much is the safer guess.
    if (error instanceof Failure) return false;
    throw error;
  }
}

/** An almost empty directory suggests that its file system is not mounted. */
function contentComplaint(path: string, attrs: VolumeAttrs, context: CheckContext): string | undefined {
  const { files } = context.host;
  const control = context.control(agentControl);
  if (files.stat(path)?.kind !== "directory") return undefined;
  const names = files.list(path);
  const size = names.reduce((sum, name) => sum + (files.lstat(joinPath(path, name))?.size ?? 0), 0);
  if (size < (attrs.sensible_size ?? control.sensiblesize ?? DEFAULT_SENSIBLE_SIZE)) {
    return `File system '${path}' is suspiciously small! (${size} bytes)`;
  }
  if (names.length < (attrs.sensible_count ?? control.sensiblecount ?? DEFAULT_SENSIBLE_COUNT)) {
    return `Filesystem '${path}' has only ${names.length} files/directories.`;
  }
}

function spaceComplaint(path: string, { freespace }: VolumeAttrs, files: FileReader): string | undefined {
  if (!freespace) return undefined;
  const { totalBytes, freeBytes, availableBytes } = files.volumeStatus(path);
  if ("bytes" in freespace) {
    const [wanted, free] = [freespace.bytes, availableBytes].map((bytes) => Math.floor(bytes / 1024));
    if (availableBytes >= freespace.bytes) return undefined;
    return `Disk space under ${wanted} kB for volume containing '${path}' (${free} kB free)`;
  }
  // As df reckons it: what is reserved for root is neither used nor free.
  const percent = Math.floor(100 * availableBytes / (totalBytes - freeBytes + availableBytes || 1));
  if (percent >= freespace.percent) return undefined;
  return `Free disk space is under ${freespace.percent}% for volume containing '${path}', ${percent}% free`;
}

/** Returns what is wrong with the volume. */
export function checkVolume(path: string, attrs: VolumeAttrs, context: CheckContext): string[] {
  const { host: { files }, log } = context;
  if (!files.stat(path)) return [`Couldn't stat '${path}' while checking diskspace: it does not exist`];
  if (!attrs.check_foreign && isForeign(path, files)) {
    log.verbose(`Filesystem '${path}' is mounted from a foreign system, so skipping it`);
    return [];
  }
  const content = contentComplaint(path, attrs, context);
  if (content === undefined) log.info(`Filesystem '${path}' content seems to be sensible as promised`);
  if (attrs.scan_arrivals) scanArrivals(path, context);
  return [content, spaceComplaint(path, attrs, files)].filter((complaint) => complaint !== undefined);
}
