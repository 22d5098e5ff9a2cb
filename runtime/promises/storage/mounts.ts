import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/change.ts";
import type { CheckContext } from "../../evaluator/promise_type.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import { FSTAB, type Mount, parseMountTable } from "../../host/storage/mount_table.ts";
import { mount, mountAll, unmount } from "../../host/storage/mounting.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import { addToFstab, readFstab, removeFromFstab } from "./fstab.ts";
import { mountedOn, plainSource, realMountPoint, sameSource } from "./mount_points.ts";
import type { mountBody } from "./schema.ts";

type MountAttrs = BodyAttrs<typeof mountBody>;

/** Spelled as Linux's mount wants it. Undefined unless both server and source are given. */
function promisedMount(target: string, attrs: MountAttrs): Mount | undefined {
  const { mount_type: type = "nfs", mount_server: server, mount_source: path, mount_options: options = [] } =
    attrs;
  if (!server || !path) return undefined;
  const host = /^[\da-f]*:[\da-f:.]+$/i.test(server) ? `[${server}]` : server;
  const source = type === "cifs"
    ? `//${server}${path}`
    : type === "panfs"
    ? `panfs://${host}${path}`
    : `${host}:${path}`;
  const version = /^nfs([23])$/.exec(type)?.[1];
  return version
    ? { source, target, type: "nfs", options: [`vers=${version}`, ...options] }
    : { source, target, type, options };
}

/** A server or source that is left out may be any. One that came out empty must not widen the promise so. */
function testForUnmounting(target: string, attrs: MountAttrs): (entry: Mount) => boolean {
  const { mount_server: server, mount_source: path } = attrs;
  if (server === "" || path === "") {
    throw new Failure(`Cannot unmount '${target}': its mount_server or mount_source is empty`);
  }
  return ({ source }) => {
    const [, host, exported] = /^\[?(.*?)\]?:(\/.*|)$/.exec(plainSource(source)) ?? [];
    return (server === undefined || server === host) &&
      (path === undefined || plainSource(path) === exported);
  };
}

function* keepUnmounted(target: string, attrs: MountAttrs, { host: { files } }: CheckContext): Changes {
  if (realMountPoint(target, files) === "/") throw new Failure("The root file system cannot be unmounted");
  const isPromised = testForUnmounting(target, attrs);
  const isMounted = () => {
    const present = mountedOn(target, files);
    return present !== undefined && isPromised(present);
  };
  const isGone = !isMounted() || (yield {
    kind: "unmount",
    target,
    intent: `unmount '${target}'`,
    done: `Unmounting '${target}' to keep promise`,
    apply: (host) => unmount(host.commands, target),
    shortfall: () => isMounted() ? "it is still mounted" : undefined,
  });
  if (isGone && attrs.edit_fstab) yield* removeFromFstab(target, isPromised, files);
}

function* keepMounted(target: string, attrs: MountAttrs, { host: { files }, log }: CheckContext): Changes {
  const wanted = promisedMount(target, attrs);
  if (!wanted) throw new Failure("Insufficient specification in mount promise - need source and server");
  const present = mountedOn(target, files);
  // Mounting over it would hide files that are in use.
  if (present && !sameSource(present, wanted)) {
    throw new Failure(
      `A different file system '${present.source}' is mounted on '${target}' than what is promised`,
    );
  }
  if (attrs.edit_fstab) yield* addToFstab(wanted, files);
  if (present) return log.verbose(`Filesystem '${target}' seems to be mounted as promised`);
  if (!files.stat(target)) {
    const intent = `create the mount point '${target}'`;
    if (!(yield { kind: "create", target, intent, steps: [{ makeFolder: target, mode: 0o755 }] })) {
      return;
    }
  }
  const intent = `mount '${wanted.source}' on '${target}'`;
  const done = `Mounting '${target}' to keep promise`;
  yield {
    kind: "mount",
    target,
    intent,
    done,
    apply: (host) => mount(host.commands, wanted),
    shortfall(host) {
      const mounted = mountedOn(target, host.files);
      if (!mounted) return "nothing is mounted there";
      return sameSource(mounted, wanted) ? undefined : `the kernel lists it as '${mounted.source}'`;
    },
  };
}

export function keepMount(target: string, attrs: MountAttrs, context: CheckContext): Changes {
  return (attrs.unmount ? keepUnmounted : keepMounted)(target, attrs, context);
}

/** As fstab(5) has it, the device of a `nofail` entry may be missing. udev's links stand for the tags. */
function isExcused({ source, options }: Mount, files: FileReader): boolean {
  const [, tag, value] = /^((?:PART)?(?:UUID|LABEL))="?([\w.+-]+)"?$/.exec(source) ?? [];
  const device = tag && files.stat("/dev/disk") ? `/dev/disk/by-${tag.toLowerCase()}/${value}` : source;
  return options.includes("nofail") && /^\/[^/]/.test(device) && !files.stat(device);
}

/** Their mount points, quoted. */
function unmountedOfFstab(files: FileReader): string {
  return parseMountTable(readFstab(files)).filter((entry) =>
    entry.target.startsWith("/") && entry.type !== "swap" && !entry.options.includes("noauto") &&
    !mountedOn(entry.target, files) && !isExcused(entry, files)
  ).map(({ target }) => `'${target}'`).join(", ");
}

/** For `mountfilesystems`. */
export function* mountAllOfFstab({ host: { files } }: CheckContext): Changes {
  const missing = unmountedOfFstab(files);
  if (missing === "") return;
  yield {
    kind: "mount",
    target: FSTAB,
    intent: `mount ${missing} from '${FSTAB}'`,
    done: `Mounted ${missing} from '${FSTAB}'`,
    apply: (host) => mountAll(host.commands),
    shortfall(host) {
      const left = unmountedOfFstab(host.files);
      return left === "" ? undefined : `nothing is mounted on ${left}`;
    },
  };
}
