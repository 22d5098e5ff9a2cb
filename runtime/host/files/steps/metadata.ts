import { hasCode } from "../../../base/errors.ts";
import type { FileSystem } from "../file_system.ts";
import { entryAt } from "./entries.ts";
import type { SetMetadata } from "./steps.ts";

/** The mode comes after the owner, which clears set-id bits, and after an ACL, which sets the mode too. */
export function setMetadata(files: FileSystem, step: SetMetadata): void {
  using held = step.ofLink ? new DisposableStack() : undefined;
  const file = held ? entryAt(files, step.setMetadata, false, held) : step.setMetadata;
  if (step.owner) files.chown(file, step.owner.uid, step.owner.gid);
  for (const [name, value] of step.attributes ?? []) {
    try {
      files.setAttribute(file, name, value);
    } catch (error) {
      if (!step.ifSupported || !hasCode(error, "ENOTSUP")) throw error;
    }
  }
  if (step.mode !== undefined) files.chmod(file, step.mode);
  if (step.touches) files.setTimes(file);
}
