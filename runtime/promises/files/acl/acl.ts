/** The `acl` step. */
import { sameBytes } from "../../../base/bytes.ts";
import { Failure } from "../../../base/errors.ts";
import type { Changes } from "../../../evaluator/change.ts";
import {
  ACCESS_ACL,
  type AclEntry,
  aclWithMode,
  decodeAcl,
  DEFAULT_ACL,
  encodeAcl,
  sortedAcl,
} from "../../../host/files/posix_acl.ts";
import type { FileJob, Subject } from "../job.ts";
import { type Ace, aclText, requireBaseEntries, withAce, withFittingMask } from "./entries.ts";
import type { AclAttrs } from "./schema.ts";

interface AclStep {
  readonly attribute: string;
  readonly old: readonly AclEntry[];
  readonly wanted: readonly AclEntry[];
  readonly done: string;
}

function idOf({ context }: FileJob, { tag, account }: Ace): number | undefined {
  if (account === undefined) return undefined;
  const { accounts } = context.host;
  const id = tag === "user" ? accounts.uidOf(account) : accounts.gidOf(account);
  if (id === undefined) throw new Failure(`there is no ${tag} '${account}'`);
  return id;
}

function promisedAcl(
  job: FileJob,
  acl: AclAttrs,
  aces: readonly Ace[],
  old: readonly AclEntry[],
): readonly AclEntry[] {
  if (aces.length === 0) return old;
  let entries = acl.acl_method === "overwrite" ? [] : old;
  for (const ace of aces) entries = withAce(entries, ace, idOf(job, ace));
  requireBaseEntries(entries);
  // 3.21 adds a mask even to the three base entries; setfacl, whose entries `acl_entry` takes, does not.
  const needsMask = entries.length > 3 || acl.acl_entry === undefined;
  return sortedAcl(needsMask && !aces.some(({ tag }) => tag === "mask") ? withFittingMask(entries) : entries);
}

function storedAcl(job: FileJob, file: Subject, attribute: string): AclEntry[] | undefined {
  const stored = job.files.getAttribute(file.location, attribute);
  return stored && decodeAcl(stored);
}

function defaultStep(
  job: FileJob,
  file: Subject,
  acl: AclAttrs,
  access: readonly AclEntry[],
): AclStep | undefined {
  const aces = acl.specify_default_aces ?? acl.specify_inherit_aces;
  const policy = acl.acl_default ?? acl.acl_directory_inherit ?? "nochange";
  if (policy === "nochange") return undefined;
  if (file.status.kind !== "directory") throw new Failure("acl_default can only be set on directories");
  const old = storedAcl(job, file, DEFAULT_ACL) ?? [];
  const step = (wanted: readonly AclEntry[], how: string) => (
    { attribute: DEFAULT_ACL, old, wanted, done: `Default ACL on '${file.path}' successfully ${how}` }
  );
  if (policy === "clear") return step([], "cleared");
  if (policy !== "specify") return step(access, "copied from access ACL.");
  return step(promisedAcl(job, acl, aces ?? [], old), "changed");
}

/** Both lists are worked out first, so that a mistake in either changes neither. */
function plan(job: FileJob, file: Subject, acl: AclAttrs): (AclStep | undefined)[] {
  if (acl.acl_type === "ntfs") throw new Failure("only POSIX ACLs are supported on this system");
  const old = storedAcl(job, file, ACCESS_ACL) ?? aclWithMode(file.status.mode);
  const wanted = promisedAcl(job, acl, [...acl.aces ?? [], ...acl.acl_entry ?? []], old);
  const done = `Access ACL on '${file.path}' successfully changed`;
  return [{ attribute: ACCESS_ACL, old, wanted, done }, defaultStep(job, file, acl, wanted)];
}

/** Whether the ACL would undo all of a change to this mode, as its mask does the group's bits. */
export function overrulesMode(job: FileJob, file: Subject, acl: AclAttrs, mode: number): boolean {
  if ((mode ^ file.status.mode) & ~0o777) return false;
  try {
    const stored = storedAcl(job, file, ACCESS_ACL), aces = [...acl.aces ?? [], ...acl.acl_entry ?? []];
    const after = (start: number) => encodeAcl(promisedAcl(job, acl, aces, aclWithMode(start, stored)));
    return sameBytes(after(mode), after(file.status.mode));
  } catch (error) {
    // `keepAcl` reports it.
    if (error instanceof Failure) return false;
    throw error;
  }
}

export function* keepAcl(job: FileJob, file: Subject, acl: AclAttrs): Changes {
  let steps: (AclStep | undefined)[];
  try {
    steps = plan(job, file, acl);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    error.message = `Cannot keep the ACL of '${file.path}': ${error.message}`;
    throw error;
  }
  for (const step of steps) {
    if (!step || sameBytes(encodeAcl(step.old), encodeAcl(step.wanted))) {
      job.kept();
      continue;
    }
    const { attribute, old, wanted, done } = step;
    const isAccess = attribute === ACCESS_ACL;
    yield {
      kind: isAccess ? "set-acl" : "set-default-acl",
      target: file.path,
      intent: `update ACL ${isAccess ? "Access" : "Default"} on file '${file.path}'`,
      done,
      before: aclText(old),
      after: aclText(wanted),
      steps: [{
        setMetadata: file.location,
        attributes: new Map([[attribute, wanted.length ? encodeAcl(wanted) : undefined]]),
      }],
    };
  }
}
