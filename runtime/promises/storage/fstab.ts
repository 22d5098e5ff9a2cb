/** Entries of /etc/fstab. Every other line stays as it is. */
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { Change, Changes } from "../../evaluator/change.ts";
import type { FileReader } from "../../host/files/file_system.ts";
import { formatMountLine, FSTAB, type Mount, parseMountLine } from "../../host/storage/mount_table.ts";
import { realMountPoint, sameSource } from "./mount_points.ts";

export function readFstab(files: FileReader): string {
  return files.stat(FSTAB) ? fromBytes(files.readFile(FSTAB)) : "";
}

/** Each with its line end. */
function fstabLines(files: FileReader): string[] {
  return readFstab(files).match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** The line's entry, if that is for this mount point under any of its names. */
function entryAt(target: string, line: string, files: FileReader): Mount | undefined {
  const entry = parseMountLine(line);
  return entry && realMountPoint(entry.target, files) === realMountPoint(target, files) ? entry : undefined;
}

function fstabChange(lines: string[], intent: string, done: string): Change {
  const content = toBytes(lines.join(""));
  return { kind: "edit", target: FSTAB, intent, done, steps: [{ install: FSTAB, content, mode: 0o644 }] };
}

export function* addToFstab(wanted: Mount, files: FileReader): Changes {
  const lines = fstabLines(files);
  const entries = lines.flatMap((line) => entryAt(wanted.target, line, files) ?? []);
  if (entries.some((entry) => sameSource(entry, wanted))) return;
  if (entries.length > 0) {
    throw new Failure(
      `'${FSTAB}' already mounts '${entries[0].source}' on '${wanted.target}', not '${wanted.source}'`,
    );
  }
  const ended = lines.map((line) => line.endsWith("\n") ? line : `${line}\n`);
  const what = `file system '${wanted.source}' to '${FSTAB}'`;
  yield fstabChange([...ended, formatMountLine(wanted)], `add ${what}`, `Adding ${what}`);
}

export function* removeFromFstab(
  target: string,
  isPromised: (entry: Mount) => boolean,
  files: FileReader,
): Changes {
  const lines = fstabLines(files);
  const kept = lines.filter((line) => {
    const entry = entryAt(target, line, files);
    return !entry || !isPromised(entry);
  });
  const what = `file system mounted on '${target}' from '${FSTAB}'`;
  if (kept.length < lines.length) yield fstabChange(kept, `delete ${what}`, `Deleting ${what}`);
}
