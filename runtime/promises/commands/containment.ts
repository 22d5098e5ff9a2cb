import { Failure } from "../../base/errors.ts";
import type { Accounts } from "../../host/accounts.ts";
import type { Containment } from "../../host/processes/commands.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import type { containBody } from "./schema.ts";

const DEFAULT_UMASK = 0o077;

/** Undefined for the spellings that mean "as the agent". */
function idOf(
  written: string | undefined,
  find: (name: string) => number | undefined,
  what: string,
): number | undefined {
  if (written === undefined || written === "" || written === "*") return undefined;
  const id = find(written);
  if (id === undefined) {
    throw new Failure(`Cannot run a command as ${what} '${written}', which does not exist`);
  }
  return id;
}

export function containmentOf(contain: BodyAttrs<typeof containBody>, accounts: Accounts): Containment {
  const uid = idOf(contain.exec_owner, accounts.uidOf, "user");
  const user = uid === undefined
    ? undefined
    : accounts.userByName(contain.exec_owner!) ?? accounts.userById(uid);
  return {
    uid,
    gid: idOf(contain.exec_group, accounts.gidOf, "group") ?? user?.gid,
    groups: user && accounts.groupsOf(user),
    umask: contain.umask ?? DEFAULT_UMASK,
    directory: contain.chdir,
    root: contain.chroot,
  };
}
