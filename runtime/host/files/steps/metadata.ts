import { Failure, hasCode } from "../../../base/errors.ts";
import { type FileSystem, type Location, pathOf } from "../file_system.ts";
import { entryAt } from "./entries.ts";
import type { SetMetadata } from "./steps.ts";

/** FAT and SMB volumes may ignore the calls, and the kernel drops a set-gid bit that the caller may not give. */
function confirm(files: FileSystem, file: Location, { owner, mode }: SetMetadata): void {
  const now = typeof file === "string" ? files.stat(file) : files.lstat(file);
  if (!now) return;
  const refusal = (what: string) =>
    new Failure(`the call succeeded, but the volume has left '${pathOf(file)}' with ${what}`);
  if (owner && !([-1, now.uid].includes(owner.uid) && [-1, now.gid].includes(owner.gid))) {
    throw refusal(`the owner ${now.uid}:${now.gid}`);
  }
  if (mode !== undefined && now.mode !== mode) throw refusal(`the mode ${now.mode.toString(8)}`);
}

/** The mode comes after the owner, which clears set-id bits, and after an ACL, which sets the mode too. */
export function setMetadata(files: FileSystem, step: SetMetadata): "needless" | void {
  using held = step.ofLink ? new DisposableStack() : undefined;
  const file = held ? entryAt(files, step.setMetadata, false, held) : step.setMetadata;
  if (step.owner) files.chown(file, step.owner.uid, step.owner.gid);
  let unsupported = 0;
  for (const [name, value] of step.attributes ?? []) {
    try {
      files.setAttribute(file, name, value);
    } catch (error) {
      if (!step.ifSupported || !hasCode(error, "ENOTSUP")) throw error;
      unsupported++;
    }
  }
  if (unsupported === step.attributes?.size && !step.owner) return "needless";
  if (step.mode !== undefined) files.chmod(file, step.mode);
  if (step.touches) files.setTimes(file);
  if (step.owner || step.mode !== undefined) confirm(files, file, step);
}
