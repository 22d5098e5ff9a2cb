/** Accounts in a dry run: the name service's, corrected by what has been rehearsed on the files in /etc. */
import { fromBytes } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import { type Accounts, accountsFrom } from "../accounts.ts";
import type { FileReader } from "../files/file_system.ts";
import type { HostView } from "../host.ts";
import { etcFiles } from "./etc_files.ts";
import type { AccountSource } from "./source.ts";

function areRehearsed({ files: base }: HostView, files: FileReader): boolean {
  try {
    return ["/etc/passwd", "/etc/group"].some((path) => files.stat(path)?.inode !== base.stat(path)?.inode);
  } catch (error) {
    // What cannot be looked at cannot have been changed.
    if (error instanceof SystemError) return false;
    throw error;
  }
}

export function foreseenLocalAccounts(base: HostView, files: FileReader): AccountSource {
  if (!areRehearsed(base, files)) return base.localAccounts;
  return etcFiles("/etc", (path) => files.stat(path) && fromBytes(files.readFile(path)));
}

export function foreseenAccounts(base: HostView, files: FileReader): Accounts {
  if (!areRehearsed(base, files)) return base.accounts;
  const before = base.localAccounts, after = foreseenLocalAccounts(base, files);
  const one = <Entry>(find: (source: AccountSource) => Entry | undefined) =>
    find(after) ?? (find(before) ? undefined : find(base.accounts));
  const all = <Entry extends { name: string }>(list: (source: AccountSource) => Entry[]) => {
    const local = new Set([...list(before), ...list(after)].map(({ name }) => name));
    return [...list(after), ...list(base.accounts).filter(({ name }) => !local.has(name))];
  };
  return accountsFrom({
    userByName: (name) => one((source) => source.userByName(name)),
    userById: (uid) => one((source) => source.userById(uid)),
    groupByName: (name) => one((source) => source.groupByName(name)),
    groupById: (gid) => one((source) => source.groupById(gid)),
    users: () => all((source) => source.users()),
    groups: () => all((source) => source.groups()),
    groupsOf: (user) => (after.userByName(user.name) ? after : base.accounts).groupsOf(user),
    inNetgroup: base.accounts.inNetgroup,
  });
}
