/** Functions that look up users and groups. */
import { toJson } from "../base/json.ts";
import { defineFunction, optional } from "../evaluator/function_definition.ts";
import type { Accounts, Group, User } from "../host/accounts.ts";
import { Data } from "../language/values.ts";
import { anyText } from "./parameters.ts";

const LOOKUP = { category: "system", effects: "reads-host" } as const;
const NUMERIC = /^\d+$/;

function findUser(accounts: Accounts, nameOrId: string): User | undefined {
  const uid = NUMERIC.test(nameOrId) ? accounts.uidOf(nameOrId) : undefined;
  return uid === undefined ? accounts.userByName(nameOrId) : accounts.userById(uid);
}

function findGroup(accounts: Accounts, nameOrId: string): Group | undefined {
  const gid = accounts.gidOf(nameOrId);
  return gid === undefined ? undefined : accounts.groupById(gid);
}

export const ACCOUNT_FUNCTIONS = {
  userexists: defineFunction({
    ...LOOKUP,
    doc: "True when a user has this name or id.",
    params: [anyText("The name or id.")],
    returns: "context",
    examples: [["userexists(0)", true], ['userexists("no such user")', false]],
    run: ([user], { host }) => findUser(host.accounts, user) !== undefined,
  }),
  groupexists: defineFunction({
    ...LOOKUP,
    doc: "True when a group has this name or id.",
    params: [anyText("The name or id.")],
    returns: "context",
    examples: [["groupexists(0)", true], ['groupexists("no such group")', false]],
    run: ([group], { host }) => findGroup(host.accounts, group) !== undefined,
  }),
  getuid: defineFunction({
    ...LOOKUP,
    doc: "The id of a user; no result if there is no such user.",
    params: [anyText("The name or id.")],
    returns: "int",
    examples: [['getuid("root")', "0"], ["getuid(0)", "0"]],
    run: ([name], { host }) => findUser(host.accounts, name)?.uid,
  }),
  getgid: defineFunction({
    ...LOOKUP,
    doc: "The id of a group; no result if there is no such group.",
    category: "data",
    params: [anyText("The name or id.")],
    returns: "int",
    examples: [['getgid("root")', "0"], ["getgid(0)", "0"]],
    run: ([name], { host }) => findGroup(host.accounts, name)?.gid,
  }),
  getuserinfo: defineFunction({
    ...LOOKUP,
    doc: "A user's `username`, `description`, `home_dir`, `shell`, `uid` and `gid`.",
    params: [optional(anyText("The name or id; by default the user who runs the agent."))],
    returns: "data",
    examples: [['nth(getuserinfo(0), "username")', "root"]],
    run([nameOrId], { host }) {
      const user = findUser(host.accounts, nameOrId ?? String(host.self.uid));
      if (!user) return undefined;
      const { name: username, description, home: home_dir, shell, uid, gid } = user;
      return new Data(toJson({ username, description, home_dir, shell, uid, gid }));
    },
  }),
  getusers: defineFunction({
    ...LOOKUP,
    doc: "The names of all users, but for some.",
    params: [
      anyText("Names to leave out, with commas between."),
      anyText("Ids to leave out, with commas between."),
    ],
    returns: "slist",
    examples: [['grep("root", getusers("", ""))', ["root"]], ['grep("root", getusers("", "1,0"))', []]],
    run([names, ids], { host }) {
      const [unwantedNames, unwantedIds] = [names.split(","), ids.split(",")];
      return host.accounts.users()
        .filter(({ name, uid }) => !unwantedNames.includes(name) && !unwantedIds.includes(String(uid)))
        .map(({ name }) => name);
    },
  }),
  getgroups: defineFunction({
    ...LOOKUP,
    since: "3.27",
    doc: "The names of all groups, but for some.",
    params: [
      anyText("Names to leave out, with commas between."),
      anyText("Ids to leave out, with commas between."),
    ],
    returns: "slist",
    examples: [['grep("root", getgroups("", ""))', ["root"]], ['grep("root", getgroups("", "1,0"))', []]],
    run([names, ids], { host }) {
      const [unwantedNames, unwantedIds] = [names.split(","), ids.split(",")];
      return host.accounts.groups()
        .filter(({ name, gid }) => !unwantedNames.includes(name) && !unwantedIds.includes(String(gid)))
        .map(({ name }) => name);
    },
  }),
  getgroupinfo: defineFunction({
    ...LOOKUP,
    since: "3.27",
    doc: "A group's `name`, `gid` and `members`; no result if there is no such group.",
    params: [optional(anyText("The name or id; by default the agent's own group."))],
    returns: "data",
    examples: [['nth(getgroupinfo(0), "name")', "root"]],
    run([nameOrId], { host }) {
      const group = findGroup(host.accounts, nameOrId || String(host.self.gid));
      return group && new Data(toJson({ name: group.name, gid: group.gid, members: group.members }));
    },
  }),
  useringroup: defineFunction({
    ...LOOKUP,
    since: "3.27",
    doc: "True when the group is the user's primary one, or lists the user as a member.",
    params: [anyText("The user's name."), anyText("The group's name.")],
    returns: "context",
    examples: [['useringroup("root", "root")', true], ['useringroup("root", "no such group")', false]],
    run([user, groupName], { host: { accounts } }) {
      const group = accounts.groupByName(groupName);
      return group !== undefined &&
        (group.members.includes(user) || accounts.userByName(user)?.gid === group.gid);
    },
  }),
};
