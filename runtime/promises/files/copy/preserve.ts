/** A copy's permissions: the source's under `preserve`, with whatever `perms` and `acl` say laid over them. */
import type { Changes } from "../../../evaluator/change.ts";
import type { NewMetadata } from "../../../host/files/file_system.ts";
import { ACCESS_ACL } from "../../../host/files/posix_acl.ts";
import type { Subject } from "../job.ts";
import { applyMode, SET_GROUP_ID, SET_USER_ID } from "../modes.ts";
import { keepPermissions } from "../perms.ts";
import type { Copying } from "./copying.ts";
import type { SourceFile } from "./source.ts";

const ALL_BITS = 0o7777;

/** Only root may give files away, and a set-id bit must not pass to another owner or group. */
export function preservedMetadata({ job, settings }: Copying, from: SourceFile): NewMetadata {
  if (!settings.preserve) return {};
  const { perms } = job.attrs, { kind, mode, uid, gid } = from.status();
  const { self } = job.context.host, isRoot = self.uid === 0;
  const keepsOwner = !perms?.owners && (isRoot || uid === self.uid);
  const keepsGroup = !perms?.groups && (isRoot || gid === self.gid);
  const kept = kind === "directory"
    ? mode
    : mode & ~(keepsOwner ? 0 : SET_USER_ID) & ~(keepsGroup ? 0 : SET_GROUP_ID);
  return {
    mode: perms?.mode ? applyMode(perms.mode, kept) : kept,
    uid: keepsOwner ? uid : undefined,
    gid: keepsGroup ? gid : undefined,
  };
}

export function* keepCopiedPermissions(
  copying: Copying,
  from: SourceFile,
  copy: Subject | undefined,
): Changes {
  const { job } = copying, { perms, acl } = job.attrs;
  if (!copy) return;
  if (!copying.settings.preserve) return yield* keepPermissions(job, copy);
  const { mode = copy.status.mode, uid, gid } = preservedMetadata(copying, from);
  // An ACL has the last word on the group's bits.
  const reach = acl ? ALL_BITS & ~0o070 : ALL_BITS;
  yield* keepPermissions(job, copy, {
    ...perms,
    rxdirs: perms?.mode ? perms.rxdirs : perms?.rxdirs ?? false,
    mode: { plus: mode & reach, minus: ~mode & reach },
    owners: uid === undefined || uid === copy.status.uid ? perms?.owners : [`${uid}`],
    groups: gid === undefined || gid === copy.status.gid ? perms?.groups : [`${gid}`],
  });
}

/** Gives a fresh local copy its source's ACL and other extended attributes. */
export function* preserveAttributes({ job, settings }: Copying, from: SourceFile, copy: Subject): Changes {
  const source = from.location;
  if (!settings.preserve || !source) return;
  const wanted = job.files.listAttributes(source).filter((name) => name !== ACCESS_ACL || !job.attrs.acl);
  const hasStrayAcl = !job.attrs.acl && !wanted.includes(ACCESS_ACL) &&
    job.files.getAttribute(copy.location, ACCESS_ACL);
  if (hasStrayAcl) wanted.push(ACCESS_ACL);
  if (wanted.length === 0) return;
  const what = `extended attributes from '${from.path}' to '${copy.path}'`;
  yield {
    kind: "set-attributes",
    target: copy.path,
    intent: `copy ${what}`,
    done: `Copied ${what}`,
    steps: [{
      setMetadata: copy.location,
      attributes: new Map(wanted.map((name) => [name, job.files.getAttribute(source, name)])),
      ifSupported: true,
      mode: copy.status.mode,
    }],
  };
}
