/** The steps that change what a name reads as. Each is staged, validated, backed up, then renamed into place. */
import { hasCode, SystemError } from "../../../base/errors.ts";
import { systemError } from "../../errno.ts";
import type { Entry, FileSystem, Location } from "../file_system.ts";
import { holdsBytes } from "../same_content.ts";
import { stagingName } from "../staging.ts";
import { backUp, LINK_REFUSALS } from "./backups.ts";
import { entryAt } from "./entries.ts";
import type { Guards, StagedStep } from "./staged_step.ts";
import type { Create, Install, Link } from "./steps.ts";

export function stageInstall(
  files: FileSystem,
  step: Install,
  held: DisposableStack,
  guards?: Guards,
): StagedStep {
  const { install: location, content, backup, basis } = step;
  const follows = typeof location === "string" && !step.replacesLink &&
    files.lstat(location)?.kind === "symlink";
  const entry = entryAt(files, location, follows, held);
  const staged = held.use(files.stageFile(entry, step.mode));
  if (content instanceof Uint8Array) staged.write(content);
  else if (typeof content === "function") content(staged);
  else staged.copyFrom(content.copyOf);
  if (guards) step.verify?.(staged.reveal());
  guards?.validate?.(staged.reveal());
  return {
    isStale: basis &&
      (() => basis.isStale = !(files.lstat(entry) && holdsBytes(files, entry, basis.bytes))),
    commit() {
      if (backup) backUp(files, entry, backup);
      staged.commit(step.metadata);
    },
  };
}

function removeIfThere(files: FileSystem, location: Location): void {
  try {
    if (files.lstat(location)) files.remove(location);
  } catch (error) {
    // The next writer removes it; the failure that led here matters more.
    if (!(error instanceof SystemError)) throw error;
  }
}

function makeLink(files: FileSystem, { to }: Link, at: Entry, held: DisposableStack): void {
  if ("text" in to) files.symlink(to.text, at);
  else files.hardLink(entryAt(files, to.file, true, held), at);
}

export function stageLink(files: FileSystem, step: Link, held: DisposableStack, guards?: Guards): StagedStep {
  const entry = entryAt(files, step.link, false, held);
  const next = entry.directory.entry(`${stagingName(entry.name)}-link`);
  removeIfThere(files, next);
  try {
    makeLink(files, step, next, held);
  } catch (error) {
    if (step.isOptional && hasCode(error, ...LINK_REFUSALS)) return { commit: () => "needless" };
    throw error;
  }
  held.defer(() => removeIfThere(files, next));
  if (guards?.validate && files.stat(next)?.kind !== "directory") guards.validate(next.path);
  return {
    commit() {
      if (!step.replaces && files.lstat(entry)) throw systemError("EEXIST", `Cannot create '${entry.path}'`);
      if (step.backup) backUp(files, entry, step.backup);
      files.rename(next, entry);
    },
  };
}

export function stageCreation(
  files: FileSystem,
  { create: location, kind, mode, device }: Create,
  guards?: Guards,
): StagedStep {
  if (kind === "file" && guards?.validate) {
    using empty = files.stageFile(location, mode);
    guards.validate(empty.reveal());
  }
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
