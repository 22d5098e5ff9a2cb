/** Judges a file's mode, ownership, inode and time against the stored ones. */
import type { Changes } from "../../../evaluator/change.ts";
import { ctime } from "../../../host/calendar.ts";
import type { FileStatus } from "../../../host/files/file_system.ts";
import { TYPE_NUMBERS } from "../../../host/files/linux/status.ts";
import { type StoredStatus, storeStatus } from "../../../state/file_hashes.ts";
import type { Watch, WatchedFile } from "./watch.ts";

interface Aspect {
  readonly field: keyof StoredStatus;
  /** How the notice, the change log and the inform line name it. A new inode alone is not logged. */
  readonly noticed: string;
  readonly logged?: string;
  readonly recorded?: string;
  readonly show?: (value: number) => string;
}

const ASPECTS: readonly Aspect[] = [
  {
    field: "mode",
    noticed: "Permissions",
    logged: "Permission",
    recorded: "permissions",
    show: (mode) => mode.toString(8),
  },
  { field: "uid", noticed: "Owner", logged: "Owner", recorded: "ownership" },
  { field: "gid", noticed: "Group", logged: "Group", recorded: "group" },
  { field: "device", noticed: "Device", logged: "Device", recorded: "device" },
  { field: "inode", noticed: "inode" },
  {
    field: "mtime",
    noticed: "Last modified time",
    logged: "Modified time",
    recorded: "mtime",
    show: (time) => ctime(new Date(time * 1000)),
  },
];

export function toStored({ kind, mode, uid, gid, device, inode, mtime }: FileStatus): StoredStatus {
  return { mode: TYPE_NUMBERS[kind] << 12 | mode, uid, gid, device, inode, mtime };
}

/** An inode number that was stored rounded cannot be held against the file. */
function agreeOn(field: keyof StoredStatus, stored: StoredStatus, now: StoredStatus): boolean {
  return stored[field] === now[field] || (field === "inode" && !Number.isSafeInteger(stored.inode));
}

export function sameStatus(a: StoredStatus | undefined, b: StoredStatus): boolean {
  return a !== undefined && ASPECTS.every(({ field }) => agreeOn(field, a, b));
}

function* reportAspect(watch: Watch, { path }: WatchedFile, aspect: Aspect, values: number[]): Changes {
  const [before, after] = values.map((value) => (aspect.show ?? String)(value));
  const quote = aspect.field === "mtime" ? "'" : "";
  watch.ledger.alert(
    `${aspect.noticed} for '${path}' changed ${quote}${before}${quote} -> ${quote}${after}${quote}`,
  );
  if (aspect.logged === undefined) return;
  const detail = `${aspect.logged}: ${before} -> ${after}`;
  yield {
    kind: "status-changed",
    target: path,
    intent: `record ${aspect.recorded} changes in '${path}'`,
    done: `Recorded ${aspect.recorded} changes in '${path}'`,
    before,
    after,
    apply: () => watch.ledger.record({ path, kind: "status", detail }, watch.timesLogged),
  };
}

/** For a status that is not the stored one. */
export function* judgeStatus(
  watch: Watch,
  file: WatchedFile,
  stored: StoredStatus | undefined,
  now: StoredStatus,
): Changes {
  if (stored) {
    for (const aspect of ASPECTS) {
      const values = [stored[aspect.field], now[aspect.field]];
      if (!agreeOn(aspect.field, stored, now)) yield* reportAspect(watch, file, aspect, values);
    }
    if (!watch.accepts) return;
  }
  const what = `stat information ${stored ? "changes " : ""}for '${file.path}' to database`;
  yield {
    kind: "store-status",
    target: file.path,
    intent: `write ${what}`,
    done: `Wrote ${what}`,
    apply: () => watch.ledger.update((state) => storeStatus(state, file, now)),
  };
}
