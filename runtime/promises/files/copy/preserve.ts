/** A copy's permissions: the source's under `preserve`, with whatever `perms` and `acl` say laid over them. */
import { sameBytes } from "../../../base/bytes.ts";
import type { Changes } from "../../../evaluator/change.ts";
import type { NewMetadata } from "../../../host/files/file_system.ts";
import { SECURITY_LABEL } from "../../../host/files/linux/security_labels.ts";
import { ACCESS_ACL, aclWithMode, decodeAcl, DEFAULT_ACL, encodeAcl } from "../../../host/files/posix_acl.ts";
import type { Subject } from "../job.ts";
import { applyMode, SET_GROUP_ID, SET_USER_ID } from "../../../language/modes.ts";
import { keepPermissions } from "../perms.ts";
import type { Copying } from "./copying.ts";
import type { SourceFile } from "./source.ts";

const ALL_BITS = 0o7777;
const ACLS = [ACCESS_ACL, DEFAULT_ACL];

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
  isFresh = false,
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
  if (from.location && copy.status.kind !== "symlink") {
    yield* preserveAttributes(copying, from, copy, isFresh);
  }
}

/** Gives a local copy its source's ACLs and other extended attributes. A label is the host's to change later. */
function* preserveAttributes({ job }: Copying, from: SourceFile, copy: Subject, isFresh: boolean): Changes {
  const { files, attrs } = job, source = from.location ?? from.path;
  const names = new Set([
    ...files.listAttributes(source).filter((name) => isFresh || name !== SECURITY_LABEL),
    ...files.listAttributes(copy.location).filter((name) => ACLS.includes(name)),
  ]);
  const mode = names.size > 0 ? files.lstat(copy.location)?.mode : undefined;
  if (mode === undefined) return;
  const attributes = new Map<string, Uint8Array | undefined>();
  for (const name of names) {
    if (attrs.acl && ACLS.includes(name)) continue;
    const value = files.getAttribute(source, name), present = files.getAttribute(copy.location, name);
    // `perms` may have given the copy another mode, and so another mask.
    const wanted = value && name === ACCESS_ACL ? encodeAcl(aclWithMode(mode, decodeAcl(value))) : value;
    if (wanted && present ? !sameBytes(wanted, present) : wanted !== present) attributes.set(name, wanted);
  }
  if (attributes.size === 0) return;
  const what = `extended attributes from '${from.path}' to '${copy.path}'`;
  yield {
    kind: "set-attributes",
    target: copy.path,
    intent: `copy ${what}`,
    done: `Copied ${what}`,
    steps: [{ setMetadata: copy.location, attributes, ifSupported: true, mode }],
  };
}
