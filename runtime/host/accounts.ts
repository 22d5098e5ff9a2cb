/** Users, groups and netgroups, as the system's name services know them. */
import { Unanswered } from "../base/errors.ts";
import { etcFiles } from "./accounts/etc_files.ts";
import { nameServices } from "./accounts/name_services.ts";
import type { AccountSource, Group, User } from "./accounts/source.ts";
import { canCallLibc } from "./libc.ts";
import { supervised } from "./supervisor.ts";

export type { Group, User };

export interface Accounts extends AccountSource {
  /** The id that a name or a number stands for. */
  uidOf(nameOrId: string): number | undefined;
  gidOf(nameOrId: string): number | undefined;
  /** Drops the cached answers. Call it after anything that could have changed an account. */
  forget(): void;
}

/** (uid_t)-1 means "unchanged" to the system, so it is no id. */
const LARGEST_ID = 0xfffffffe;

function numericId(text: string): number | undefined {
  return /^\d+$/.test(text) && Number(text) <= LARGEST_ID ? Number(text) : undefined;
}

export function accountsFrom(source: AccountSource): Accounts {
  const caches: Map<unknown, unknown>[] = [];
  function cached<Key, Answer>(find: (key: Key) => Answer): (key: Key) => Answer {
    const answers = new Map<Key, Answer>();
    caches.push(answers);
    return (key) => {
      if (!answers.has(key)) answers.set(key, find(key));
      return answers.get(key) as Answer;
    };
  }
  const userByName = cached(source.userByName);
  const groupByName = cached(source.groupByName);
  return {
    users: source.users,
    groups: source.groups,
    groupsOf: source.groupsOf,
    inNetgroup: source.inNetgroup,
    userByName,
    groupByName,
    userById: cached(source.userById),
    groupById: cached(source.groupById),
    uidOf: (text) => numericId(text) ?? userByName(text)?.uid,
    gidOf: (text) => numericId(text) ?? groupByName(text)?.gid,
    forget: () => caches.forEach((answers) => answers.clear()),
  };
}

/** For an account that is only to be named, where its number will do if the name service fails. */
export function ifAnswered<Entry>(find: () => Entry | undefined): Entry | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof Unanswered) return undefined;
    throw error;
  }
}

export function openAccounts(): Accounts {
  return accountsFrom(
    canCallLibc() ? nameServices : supervised<AccountSource>("accounts", { Unanswered }) ?? etcFiles("/etc"),
  );
}
