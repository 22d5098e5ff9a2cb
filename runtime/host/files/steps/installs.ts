/** The steps that change what a name reads as. Each is staged, validated, backed up, then renamed into place. */
import { hasCode } from "../../../base/errors.ts";
import { systemError } from "../../errno.ts";
import type { Entry, FileSystem, StagedFile } from "../file_system.ts";
import { giveLabel } from "../linux/security_labels.ts";
import { holdsBytes } from "../same_content.ts";
import { backUp } from "./backups.ts";
import { LINK_REFUSALS } from "./duplicates.ts";
import { entryAt, waitingPlace } from "./entries.ts";
import { type Attempt, type StagedStep, validateEmpty } from "./staged_step.ts";
import type { Create, Install, Link } from "./steps.ts";

export function stageContent(files: FileSystem, entry: Entry, { content, mode }: Install): StagedFile {
  const staged = files.stageFile(entry, mode);
  try {
    if (content instanceof Uint8Array) staged.write(content);
    else if (typeof content === "function") content(staged);
    else staged.copyFrom(content.copyOf);
    return staged;
  } catch (error) {
    staged.close();
    throw error;
  }
}

export function stageInstall(attempt: Attempt, step: Install): StagedStep {
  const { files, held, guards, undos } = attempt, { install: location, backup, basis } = step;
  const follows = typeof location === "string" && !step.replacesLink &&
    files.lstat(location)?.kind === "symlink";
  const entry = entryAt(files, location, follows, held);
  const staged = held.use(guards?.stagedAhead?.(step) ?? stageContent(files, entry, step));
  if (guards) step.verify?.(staged.reveal());
  guards?.validate?.(staged.reveal());
  return {
    isStale: basis &&
      (() => basis.isStale = !(files.lstat(entry) && holdsBytes(files, entry, basis.bytes))),
    commit() {
      if (backup) backUp(attempt, entry, backup, staged.writesInPlace);
      try {
        staged.commit(step.metadata);
      } finally {
        if (staged.hasReplaced()) undos.length = 0;
      }
    },
  };
}

function makeLink({ files, held }: Attempt, { to, owner }: Link, at: Entry): void {
  if ("file" in to) return files.hardLink(entryAt(files, to.file, true, held), at);
  files.symlink(to.text, at);
  if (owner) files.chown(at, owner.uid, owner.gid);
}

export function stageLink(attempt: Attempt, step: Link, replaces = step.replaces): StagedStep {
  const { files, held, guards } = attempt;
  const entry = entryAt(files, step.link, false, held), next = waitingPlace(attempt, entry);
  try {
    makeLink(attempt, step, next);
  } catch (error) {
    if (step.isOptional && hasCode(error, ...LINK_REFUSALS)) return { commit: () => "needless" };
    throw error;
  }
  if ("text" in step.to) {
    giveLabel(entry.path, "symlink", (attribute, label) => files.setAttribute(next, attribute, label));
  }
  if (guards?.validate && files.stat(next)?.kind !== "directory") guards.validate(next.path);
  return {
    commit() {
      if (!replaces && files.lstat(entry)) throw systemError("EEXIST", `Cannot create '${entry.path}'`);
      if (step.backup) backUp(attempt, entry, step.backup);
      files.rename(next, entry);
    },
  };
}

export function stageCreation(
  attempt: Attempt,
  { create: location, kind, mode, device }: Create,
): StagedStep {
  const { files } = attempt;
  if (kind === "file") validateEmpty(attempt, location, mode);
  return {
    commit() {
      try {
        if (kind === "file") files.createFile(location, mode);
        else files.makeSpecialFile(location, kind, mode, device);
      } catch (error) {
        if (!hasCode(error, "EEXIST") || files.lstat(location)?.kind !== kind) throw error;
        return "needless";
      }
    },
  };
}
