/** The `perms` and `acl` steps. */
import { onDemand } from "../../base/on_demand.ts";
import type { Changes } from "../../evaluator/change.ts";
import { isSameFile } from "../../host/files/identity.ts";
import type { SetMetadata } from "../../host/files/steps/steps.ts";
import { keepAcl, overrulesMode } from "./acl/acl.ts";
import type { FileJob, Subject } from "./job.ts";
import { sourcePath } from "./links.ts";
import {
  applyMode,
  octal,
  SET_GROUP_ID,
  SET_USER_ID,
  withSearchWhereReadable,
} from "../../language/modes.ts";
import type { Perms } from "./schema.ts";
import { noteSetIdProgram } from "./set_id_log.ts";

const UNCHANGED = -1;
const KIND_NAMES = {
  file: "Regular file",
  directory: "Directory",
  symlink: "Symbolic link",
  fifo: "Named pipe",
  socket: "Socket",
  char: "Character device",
  block: "Block device",
};
const SET_ID_BITS = SET_USER_ID | SET_GROUP_ID;
const CAPABILITIES = "security.capability";

/** The id that the file must be given, or `UNCHANGED`. Undefined when none of the names exists. */
function wantedId(
  job: FileJob,
  file: Subject,
  role: "owners" | "groups",
  names: readonly string[] = [],
): number | undefined {
  if (names.length === 0) return UNCHANGED;
  const { accounts } = job.context.host;
  const [present, idOf, byId] = role === "owners"
    ? [file.status.uid, accounts.uidOf, accounts.userById]
    : [file.status.gid, accounts.gidOf, accounts.groupById];
  const ids = names.map((name) => idOf(name)).filter((id) => id !== undefined);
  if (ids.includes(present) || (ids.length === 0 && names.includes("none") && !byId(present))) {
    return UNCHANGED;
  }
  if (ids.length === 0) {
    job.promise.fail(`None of the promised ${role} for '${file.path}' exist: ${names.join(", ")}`);
  }
  return ids.at(0);
}

/**
 * What the kernel takes from a program whose owner or group changes, and the promise does not. What an ordinary
 * user has set is not passed on to another owner or group: that user may have written the program.
 */
function privilegesToKeep(
  job: FileJob,
  file: Subject,
  perms: Perms,
  { uid, gid }: { uid: number; gid: number },
): Pick<SetMetadata, "mode" | "attributes"> {
  const { status } = file;
  if (status.kind !== "file" || !(status.mode & (SET_ID_BITS | 0o111))) return {};
  const isTrusted = (status.uid === 0 || status.uid === job.context.host.self.uid) && !(status.mode & 0o002);
  const sameIds = (uid === UNCHANGED ? SET_USER_ID : 0) | (gid === UNCHANGED ? SET_GROUP_ID : 0);
  const kept = status.mode & wantedMode(job, file, perms) & (isTrusted ? SET_ID_BITS : sameIds);
  const capabilities = isTrusted ? job.files.getAttribute(file.location, CAPABILITIES) : undefined;
  return {
    mode: kept ? status.mode & ~SET_ID_BITS | kept : undefined,
    attributes: capabilities && new Map([[CAPABILITIES, capabilities]]),
  };
}

function* keepOwnership(job: FileJob, file: Subject, perms: Perms): Changes<"kept" | "changed" | "failed"> {
  const uid = wantedId(job, file, "owners", perms.owners);
  const gid = wantedId(job, file, "groups", perms.groups);
  const isComplete = uid !== undefined && gid !== undefined;
  const owner = { uid: uid ?? UNCHANGED, gid: gid ?? UNCHANGED };
  if (owner.uid === UNCHANGED && owner.gid === UNCHANGED) return isComplete ? "kept" : "failed";
  return (yield* setOwner(job, file, perms, owner)) && isComplete ? "changed" : "failed";
}

function* setOwner(
  job: FileJob,
  file: Subject,
  perms: Perms,
  { uid, gid }: { uid: number; gid: number },
): Changes<boolean> {
  const { location, path, status } = file;
  const noun = gid === UNCHANGED ? "owner" : uid === UNCHANGED ? "group" : "owner and group";
  const isLink = status.kind === "symlink";
  const changed = yield {
    kind: "set-owner",
    target: path,
    intent: `change ${noun} of '${path}' to '${[uid, gid].filter((id) => id !== UNCHANGED).join(":")}'`,
    before: `${status.uid}:${status.gid}`,
    after: `${uid === UNCHANGED ? status.uid : uid}:${gid === UNCHANGED ? status.gid : gid}`,
    steps: [{
      setMetadata: location,
      ofLink: isLink,
      owner: { uid, gid },
      ...privilegesToKeep(job, file, perms, { uid, gid }),
    }],
  };
  const named = `${isLink ? "link " : ""}'${path}'`;
  if (changed && uid !== UNCHANGED) job.promise.tell(`Owner of ${named} was ${status.uid}, set to ${uid}`);
  if (changed && gid !== UNCHANGED) job.promise.tell(`Group of ${named} was ${status.gid}, set to ${gid}`);
  return changed;
}

function wantedMode({ context }: FileJob, { status }: Subject, { mode: rule, rxdirs }: Perms): number {
  const mode = rule ? applyMode(rule, status.mode) : status.mode;
  const addsSearch = status.kind === "directory" && (rxdirs ?? (rule && context.release.rxdirsByDefault));
  return addsSearch ? withSearchWhereReadable(mode) : mode;
}

function announceSetId({ context }: FileJob, { path, status }: Subject, mode: number): void {
  const id = mode & SET_USER_ID && status.uid === 0
    ? "SETUID"
    : mode & SET_GROUP_ID && status.gid === 0 && "SETGID";
  if (id && status.kind === "file" && noteSetIdProgram(context, path)) {
    context.log.notice(`NEW ${id} root PROGRAM '${path}'`);
  }
}

function* setMode({ context }: FileJob, { location, path, status }: Subject, mode: number): Changes<boolean> {
  const [before, after] = [octal(status.mode), octal(mode)];
  const lost = status.mode & ~mode, notes: string[] = [];
  if (lost & SET_USER_ID && status.uid === 0) notes.push(`Removed setuid (root) flag from '${path}'`);
  if (lost & SET_GROUP_ID && status.gid === 0) notes.push(`Removed setgid (root) flag from '${path}'`);
  return yield {
    kind: "set-mode",
    target: path,
    intent: `change permissions of '${path}' from ${before} to ${after}`,
    done: `${
      context.release.modeChangeNamesKind ? KIND_NAMES[status.kind] : "Object"
    } '${path}' had permissions ${before}, changed it to ${after}`,
    before,
    after,
    notes,
    steps: [{ setMetadata: location, mode }],
  };
}

function refreshed(job: FileJob, file: Subject): Subject | undefined {
  const status = typeof file.location === "string"
    ? job.files.stat(file.location)
    : job.files.lstat(file.location);
  return status && { location: file.location, path: file.path, status };
}

/** Not what lies behind a link that the promise is about to replace. */
function isPromisedToo({ attrs: { copy_from, link_from }, files }: FileJob, target: Subject): boolean {
  if (link_from?.source === undefined) return !copy_from;
  return isSameFile(target.status, files.stat(sourcePath(target.path, link_from.source)));
}

/**
 * A link has only an owner and a group. When it is the promiser, 3.21 sees to a regular file behind it too.
 * With `link_from`, that gets only the mode, and first, since a user's link is not followed.
 */
function* keepThroughLink(job: FileJob, link: Subject, perms: Perms | undefined): Changes {
  const { link_from } = job.attrs;
  const reachesThrough = typeof link.location === "string" && job.context.release.permsReachThroughLink;
  const target = reachesThrough ? refreshed(job, link) : undefined;
  if (reachesThrough && !link_from && target?.status.kind !== "file") return job.kept();
  const goesOn = target?.status.kind === "file" && isPromisedToo(job, target);
  if (goesOn && link_from) yield* keepPermissions(job, target, { mode: perms?.mode });
  const changed = perms !== undefined && (yield* keepOwnership(job, link, perms)) !== "kept";
  if (goesOn && !link_from) yield* keepPermissions(job, target, perms);
  if (!goesOn && !changed) job.kept();
}

/** Gives the file the promise's owner, group, mode and ACL, in that order: a new owner clears set-id bits. */
export function* keepPermissions(job: FileJob, subject: Subject, perms = job.attrs.perms): Changes {
  const { acl } = job.attrs;
  if (!perms && !acl) return;
  if (subject.status.kind === "symlink") return yield* keepThroughLink(job, subject, perms);
  let file: Subject | undefined = subject;
  const ownership = perms?.owners || perms?.groups ? yield* keepOwnership(job, file, perms) : undefined;
  if (ownership === "kept") job.kept();
  else if (ownership) file = refreshed(job, file);
  if (file) {
    // A set-id bit is meant for the promised owner, and not for the one that the file is stuck with.
    const withheld = ownership === "failed" ? SET_ID_BITS & ~file.status.mode : 0;
    const mode = wantedMode(job, file, perms ?? {}) & ~withheld;
    if (mode & SET_ID_BITS) announceSetId(job, file, mode);
    if (mode === file.status.mode || (acl && overrulesMode(job, file, acl, mode))) job.kept();
    else if (!(yield* setMode(job, file, mode))) return;
    else if (acl) file = refreshed(job, file);
  }
  if (acl && file) yield* onDemand(keepAcl)(job, file, acl);
}
