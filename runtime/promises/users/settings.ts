/** What a users promise asks of an account, and how an account falls short of it. */
import { Failure } from "../../base/errors.ts";
import type { AccountSource, Group, User } from "../../host/accounts/source.ts";
import type { AccountSettings } from "../../host/accounts/user_tools.ts";
import type { HostView } from "../../host/host.ts";
import { hasReference } from "../../language/template.ts";
import type { UserPromise } from "./schema.ts";

const ATTRIBUTE_NAMES: Readonly<Record<keyof AccountSettings, string>> = {
  uid: "uid",
  description: "description",
  primaryGroup: "group_primary",
  secondaryGroups: "groups_secondary",
  home: "home_dir",
  shell: "shell",
};

export function checkUserPromise({ promiser, attrs: { policy, password } }: UserPromise): void {
  const where = `for 'users' promise '${promiser}'`;
  if (policy === undefined) throw new Failure(`No policy specified ${where}`);
  if (!/^[^\s:,\0]+$/.test(promiser) || hasReference(promiser)) {
    throw new Failure(`'${promiser}' cannot be the name of a user`);
  }
  if (!password) return;
  const { format, data } = password;
  if ((format === undefined) !== (data === undefined)) {
    throw new Failure(`Both 'data' and 'format' must be specified in password body ${where}`);
  }
  if (data === undefined) return;
  if (policy === "present" && data.trim() === "") {
    throw new Failure(`The password ${where} is empty, which would let anyone log in`);
  }
  // A second line would be read as the password of another user.
  if (/[\n\0]/.test(data)) throw new Failure(`The password ${where} holds a line break or a NUL`);
  if (format === "hash" && data.includes(":")) throw new Failure(`The password hash ${where} holds a colon`);
  // Anyone who can read the policy would know such a password.
  if (/^\$[({][\w.:[\]]+[)}]$/.test(data)) {
    throw new Failure(`The password ${where} is an unresolved variable`);
  }
}

/** As usermod stores it. */
function withoutClosingSlash(path: string): string {
  return path.replace(/(?<=.)\/+$/, "");
}

export function promisedSettings({ attrs }: UserPromise): AccountSettings {
  return {
    uid: attrs.uid,
    description: attrs.description,
    primaryGroup: attrs.group_primary || undefined,
    secondaryGroups: attrs.groups_secondary?.filter((group) => group !== ""),
    home: attrs.home_dir && withoutClosingSlash(attrs.home_dir),
    shell: attrs.shell,
  };
}

function groupNamed(word: string, groups: readonly Group[]): Group | undefined {
  return groups.find(({ name }) => name === word) ?? groups.find(({ gid }) => String(gid) === word);
}

export function unknownGroups(promise: UserPromise, local: AccountSource): string[] {
  return promisedSettings(promise).secondaryGroups?.filter((word) => !groupNamed(word, local.groups())) ?? [];
}

/** The groups that the user should be in, if it is not in exactly those. */
function groupsToJoin(user: User, promised: readonly string[], local: AccountSource): string[] | undefined {
  const groups = local.groups();
  const present = groups.filter(({ members }) => members.includes(user.name));
  const named = promised.flatMap((word) => groupNamed(word, groups) ?? []);
  // An unknown name may be a slip for one of the present groups, so none is left.
  const wanted = new Set(
    [...named, ...named.length < promised.length ? present : []].map(({ name }) => name),
  );
  const isKept = groups.every((group) => present.includes(group) === wanted.has(group.name));
  return isKept ? undefined : [...wanted];
}

/** The promised settings that the user lacks; undefined when there are none. */
export function lackingSettings(
  promise: UserPromise,
  user: User,
  local: AccountSource,
  { accounts }: HostView,
): AccountSettings | undefined {
  const { primaryGroup, secondaryGroups, ...plain } = promisedSettings(promise);
  const unless = <Value>(present: Value, promised: Value | undefined) =>
    promised === present ? undefined : promised;
  const lacking: AccountSettings = {
    uid: unless(user.uid, plain.uid),
    description: unless(user.description, plain.description),
    home: unless(withoutClosingSlash(user.home), plain.home),
    shell: unless(user.shell, plain.shell),
    primaryGroup: primaryGroup && accounts.gidOf(primaryGroup) !== user.gid ? primaryGroup : undefined,
    secondaryGroups: secondaryGroups && groupsToJoin(user, secondaryGroups, local),
  };
  return Object.values(lacking).some((value) => value !== undefined) ? lacking : undefined;
}

/** What the account still lacks, once a tool has made or modified it. */
export function settingsShortfall(promise: UserPromise, host: HostView): string | undefined {
  const local = host.localAccounts, user = local.userByName(promise.promiser);
  if (!user) return "/etc/passwd does not list the user";
  const lacking = lackingSettings(promise, user, local, host);
  return lacking && `the account has ${settingsChange(user, lacking, local).before}`;
}

/** The settings that are to change, as `--diff` shows them. */
export function settingsChange(
  user: User,
  lacking: AccountSettings,
  local: AccountSource,
): { before: string; after: string } {
  const present: AccountSettings = {
    ...user,
    primaryGroup: local.groupById(user.gid)?.name ?? String(user.gid),
    secondaryGroups: local.groups().filter(({ members }) => members.includes(user.name)).map(({ name }) =>
      name
    ),
  };
  const names = (Object.keys(lacking) as (keyof AccountSettings)[]).filter((name) =>
    lacking[name] !== undefined
  );
  const shown = (settings: AccountSettings) =>
    names.map((name) => `${ATTRIBUTE_NAMES[name]}=${settings[name]}`).join(" ");
  return { before: shown(present), after: shown(lacking) };
}
