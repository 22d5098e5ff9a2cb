/** Brings the copy of one regular file up to date. */
import { Failure } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/promise_type.ts";
import type { NewMetadata, StagedFile } from "../../../host/files/file_system.ts";
import { type Backup, beside } from "../backups.ts";
import type { Subject } from "../job.ts";
import { PRIVATE_FILE_MODE } from "../modes.ts";
import { fillStagedFile, replaceContent, type Replacement } from "../replace_content.ts";
import type { Copying, Pair } from "./copying.ts";
import { linkToFirstCopy, rememberCopy } from "./hard_links.ts";
import { makeWayForFile } from "./occupants.ts";
import { keepCopiedPermissions, preserveAttributes, preservedMetadata } from "./preserve.ts";

const BACKUP_SUFFIX = ".cfsaved";

function backupOf({ settings: { copy_backup } }: Copying): Backup | undefined {
  return copy_backup === "false"
    ? undefined
    : { suffix: BACKUP_SUFFIX, timestamp: copy_backup === "timestamp" };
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

function verify({ job, source }: Copying, { from }: Pair, staged: StagedFile): void {
  const written = job.find(staged.reveal());
  const [differs] = written ? source.differ([{ from, to: written }]) : [true];
  if (differs instanceof Failure) throw differs;
  if (differs) throw new Failure("the new content differs from the source, so the old file stays");
}

function contentOf(copying: Copying, pair: Pair): Replacement["content"] {
  const content = copying.source.content(pair.from);
  if (!copying.settings.verify || copying.job.promise.warnOnly) return content;
  return (staged) => {
    fillStagedFile(staged, content);
    verify(copying, pair, staged);
  };
}

/** `.cfnew` is how 3.21 words it; here the new content has no name until it takes the file's. */
function transfer(copying: Copying, pair: Pair, old: Subject | undefined): Changes<boolean> {
  const { job, settings, source } = copying, { from, to } = pair, { path } = to;
  const backup = backupOf(copying);
  const hadBackup = old && backup && !backup.timestamp && job.files.lstat(beside(to, BACKUP_SUFFIX));
  const mode = settings.preserve
    ? "permissions preserved"
    : `mode '${(old?.status.mode ?? PRIVATE_FILE_MODE).toString(8)}'`;
  return replaceContent(job, {
    kind: "copy",
    location: to,
    content: contentOf(copying, pair),
    metadata: metadataOf(copying, pair, old),
    backup,
    intent: old
      ? `update file '${path}' from '${from.path}' on '${source.host}'`
      : `copy '${path}' from '${source.host}:${from.path}'`,
    onReplaced(backupPath) {
      job.say(
        `Copied file '${from.path}' ${
          from.location ? `to '${path}.cfnew' (${mode})` : `from '${source.host}' to '${path}.cfnew'`
        }`,
      );
      if (hadBackup) job.say(`Removed old backup '${path}${BACKUP_SUFFIX}'`);
      if (backupPath !== undefined) job.say(`Backed up '${path}' as '${backupPath}'`);
      job.say(`Moved '${path}.cfnew' to '${path}'`);
    },
  });
}

export function* updateCopy(copying: Copying, pair: Pair, present: Subject | undefined): Changes {
  const { job, source } = copying, { from, to } = pair;
  const old = present?.status.kind === "file" ? present : undefined;
  if (present && !old && !(yield* makeWayForFile(copying, from, present))) return;
  const isLinked = yield* linkToFirstCopy(copying, pair, old && backupOf(copying));
  if (!isLinked && !(yield* transfer(copying, pair, old))) return;
  rememberCopy(copying, pair);
  if (old) job.say(`Updated '${to.path}' from source '${from.path}' on '${source.host}'`);
  yield* keepCopiedPermissions(copying, from, job.find(to));
  const copy = job.find(to);
  if (copy && !isLinked) yield* preserveAttributes(copying, from, copy);
  if (!old) job.say(`Updated file '${to.path}' from '${source.host}:${from.path}'`);
  copying.noteCopied(to.path);
  // 3.21 goes on to find the fresh copy's attributes in order.
  job.kept();
}
