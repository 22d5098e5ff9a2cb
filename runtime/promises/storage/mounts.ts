import { fromBytes, toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { Change, Changes } from "../../evaluator/change.ts";
import type { CheckContext } from "../../evaluator/promise_type.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import {
  formatMountLine,
  FSTAB,
  type Mount,
  parseMountLine,
  parseMountTable,
  readMounts,
} from "../../host/storage/mount_table.ts";
import { mount, mountAll, unmount } from "../../host/storage/mounting.ts";
import type { BodyAttrs } from "../../language/schema.ts";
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

function sameSource(a: Mount, b: Mount): boolean {
  const [first, second] = [a, b].map(({ source }) =>
    source.replace(/^(?:panfs:)?\/\/([^/]*)/, "$1:").replace(/\/+$/, "")
  );
  return first === second;
}

function readFstab(files: FileReader): string {
  return files.stat(FSTAB) ? fromBytes(files.readFile(FSTAB)) : "";
}

/** Each with its line end. */
function fstabLines(files: FileReader): string[] {
  return readFstab(files).match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function fstabChange(lines: string[], intent: string, done: string): Change {
  const content = toBytes(lines.join(""));
  return { kind: "edit", target: FSTAB, intent, done, steps: [{ install: FSTAB, content, mode: 0o644 }] };
}

function* addToFstab(wanted: Mount, files: FileReader): Changes {
  const lines = fstabLines(files);
  const entries = lines.map(parseMountLine);
  if (entries.some((entry) => entry?.target === wanted.target && sameSource(entry, wanted))) return;
  const rival = entries.find((entry) => entry?.target === wanted.target);
  if (rival) {
    throw new Failure(
      `'${FSTAB}' already mounts '${rival.source}' on '${wanted.target}', not '${wanted.source}'`,
    );
  }
  const ended = lines.map((line) => line.endsWith("\n") ? line : `${line}\n`);
  const what = `file system '${wanted.source}' to '${FSTAB}'`;
  yield fstabChange([...ended, formatMountLine(wanted)], `add ${what}`, `Adding ${what}`);
}

function* removeFromFstab(target: string, isPromised: (entry: Mount) => boolean, files: FileReader): Changes {
  const lines = fstabLines(files);
  const kept = lines.filter((line) => {
    const entry = parseMountLine(line);
    return entry?.target !== target || !isPromised(entry);
  });
  const what = `file system mounted on '${target}' from '${FSTAB}'`;
  if (kept.length < lines.length) yield fstabChange(kept, `delete ${what}`, `Deleting ${what}`);
}

/** The kernel lists mounts by their real paths. The path is looked at last, since a dead server would hang that. */
function mountedOn(target: string, files: FileReader): Mount | undefined {
  const at = (path: string) => readMounts().findLast((entry) => entry.target === path);
  return at(target) ?? (files.stat(target) && at(files.realPath(target)));
}

function* keepUnmounted(target: string, attrs: MountAttrs, { host: { files } }: CheckContext): Changes {
  const wanted = promisedMount(target, attrs);
  const isPromised = (entry: Mount) => !wanted || sameSource(entry, wanted);
  const present = mountedOn(target, files);
  if (attrs.edit_fstab) yield* removeFromFstab(target, isPromised, files);
  if (!present || !isPromised(present)) return;
  const done = `Unmounting '${target}' to keep promise`;
  yield {
    kind: "unmount",
    target,
    intent: `unmount '${target}'`,
    done,
    apply: (host) => unmount(host.commands, target),
  };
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
  yield { kind: "mount", target, intent, done, apply: (host) => mount(host.commands, wanted) };
}

export function keepMount(target: string, attrs: MountAttrs, context: CheckContext): Changes {
  return (attrs.unmount ? keepUnmounted : keepMounted)(target, attrs, context);
}

/** For `mountfilesystems`. */
export function* mountAllOfFstab({ host: { files } }: CheckContext): Changes {
  const missing = parseMountTable(readFstab(files)).filter(({ target, type, options }) =>
    target.startsWith("/") && type !== "swap" && !options.includes("noauto") && !mountedOn(target, files)
  );
  if (missing.length === 0) return;
  const what = `${missing.map(({ target }) => `'${target}'`).join(", ")} from '${FSTAB}'`;
  yield {
    kind: "mount",
    target: FSTAB,
    intent: `mount ${what}`,
    done: `Mounted ${what}`,
    apply: (host) => mountAll(host.commands),
  };
}
