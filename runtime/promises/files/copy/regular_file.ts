/** Brings the copy of one regular file up to date. */
import { Failure } from "../../../base/errors.ts";
import type { Changes, FileChange } from "../../../evaluator/change.ts";
import type { NewMetadata } from "../../../host/files/file_system.ts";
import { beside } from "../../../host/files/steps/steps.ts";
import { ConnectionTimeout } from "../../../net/errors.ts";
import { backupOf, type PlannedBackup, timestamp } from "../backups.ts";
import type { Subject } from "../job.ts";
import { PRIVATE_FILE_MODE } from "../../../language/modes.ts";
import type { Copying, Pair, RegularPair } from "./copying.ts";
import { linkToFirstCopy, rememberCopy } from "./hard_links.ts";
import { clearingForFile } from "./occupants.ts";
import { keepCopiedPermissions, preservedMetadata } from "./preserve.ts";

const BACKUP_SUFFIX = ".cfsaved";

function backupBeforeCopy(
  { job, settings: { copy_backup } }: Copying,
  path: string,
): PlannedBackup | undefined {
  if (copy_backup === "false") return undefined;
  return backupOf(job, path, (copy_backup === "timestamp" ? timestamp(job) : "") + BACKUP_SUFFIX);
}

/** Set-id bits come later, once the owner is right. */
function metadataOf(copying: Copying, { from }: Pair, old: Subject | undefined): NewMetadata {
  const { mode, uid, gid } = preservedMetadata(copying, from), { atime, mtime } = from.status();
  return {
    mode: mode === undefined ? undefined : mode & 0o777,
    ...old && { uid, gid },
    times: copying.settings.stealth ? { atime, mtime } : undefined,
  };
}

function verify({ job, source }: Copying, { from }: Pair, candidate: string): void {
  const written = job.find(candidate);
  const [differs] = written ? source.differ([{ from, to: written }]) : [true];
  if (differs instanceof Failure) throw differs;
  if (differs) throw new Failure("the new content differs from the source, so the old file stays");
}

/** `.cfnew` is how 3.21 words it; here the new content has no name until it takes the file's. */
function notesOn(
  { job, settings, source }: Copying,
  { from, to }: Pair,
  present?: Subject,
  backup?: PlannedBackup,
): string[] {
  const { path } = to, oldMode = present?.status.kind === "file" ? present.status.mode : PRIVATE_FILE_MODE;
  const mode = settings.preserve ? "permissions preserved" : `mode '${oldMode.toString(8)}'`;
  const route = from.location ? `to '${path}.cfnew' (${mode})` : `from '${source.host}' to '${path}.cfnew'`;
  const hadBackup = backup?.suffix === BACKUP_SUFFIX && job.files.lstat(beside(to, BACKUP_SUFFIX));
  return [
    ...present?.status.kind === "symlink"
      ? [`Removing old symbolic link '${path}' to make way for copy`]
      : [],
    ...backup?.notes ?? [],
    `Copied file '${from.path}' ${route}`,
    ...hadBackup ? [`Removed old backup '${backup.path}'`] : [],
    ...backup ? [`Backed up '${path}' as '${backup.path}'`] : [],
    `Moved '${path}.cfnew' to '${path}'`,
  ];
}

/** What must be done about the copy's name, before the source's content is looked at. */
function preliminariesOf(copying: Copying, { from, to, present }: RegularPair) {
  const old = present?.status.kind === "file" ? present : undefined;
  return {
    old,
    clearing: present && !old ? clearingForFile(copying, from, present) : undefined,
    backup: old && backupBeforeCopy(copying, to.path),
  };
}

export function copyChange(copying: Copying, pair: RegularPair): FileChange {
  const { settings, source } = copying, { from, to, present } = pair;
  const { old, clearing, backup } = preliminariesOf(copying, pair);
  return {
    kind: "copy",
    target: to.path,
    intent: old
      ? `update file '${to.path}' from '${from.path}' on '${source.host}'`
      : `copy '${to.path}' from '${source.host}:${from.path}'`,
    notes: notesOn(copying, pair, present, backup),
    clearing,
    steps: [{
      install: to,
      content: source.content(from, present),
      metadata: metadataOf(copying, pair, old),
      backup,
      verify: settings.verify ? (candidate) => verify(copying, pair, candidate) : undefined,
    }],
  };
}

/**
 * `change` is its `copyChange`, if that has been worked out ahead. A failure leaves the other files to be copied,
 * unless the server has fallen silent.
 */
export function* updateCopy(copying: Copying, pair: RegularPair, change?: FileChange): Changes {
  try {
    yield* replaceCopy(copying, pair, change);
  } catch (error) {
    if (error instanceof ConnectionTimeout) throw error;
    copying.job.survive(error);
  }
}

function* replaceCopy(copying: Copying, pair: RegularPair, change?: FileChange): Changes {
  const { job, settings, source } = copying, { from, to } = pair;
  const isLinked = !change && (yield* linkToFirstCopy(copying, pair, preliminariesOf(copying, pair)));
  if (!isLinked && !(yield change ?? copyChange(copying, pair))) return source.requireAnswering?.();
  rememberCopy(copying, pair);
  const wasThere = pair.present?.status.kind === "file";
  if (wasThere) job.promise.tell(`Updated '${to.path}' from source '${from.path}' on '${source.host}'`);
  if (settings.preserve || job.attrs.perms || job.attrs.acl) {
    yield* keepCopiedPermissions(copying, from, job.find(to), true);
  }
  if (!wasThere) job.promise.tell(`Updated file '${to.path}' from '${source.host}:${from.path}'`);
  copying.noteCopied(to.path);
  // 3.21 goes on to find the fresh copy's attributes in order.
  job.kept();
}
