/** Accounts from the plain files, for when libc cannot be called. */
import { Unanswered } from "../../base/errors.ts";
import { readSystemFile } from "../system_files.ts";
import type { AccountSource, Group, User } from "./source.ts";

function records(path: string, read: typeof readSystemFile): string[][] {
  const text = read(path);
  if (!text) throw new Unanswered(`The accounts are unknown: '${path}' is empty or cannot be read`);
  return text.split("\n").map((line) => line.split(":"))
    .filter(([name, , id]) => !/^[#+-]/.test(name) && /^\d+$/.test(id ?? ""));
}

/** Each netgroup's members: "(host,user,domain)" triples and the names of other netgroups. */
function netgroups(path: string): Map<string, string[]> {
  const lines = (readSystemFile(path) ?? "").replaceAll("\\\n", " ").replace(/#.*/g, "").split("\n");
  const words = lines.map((line): string[] => line.match(/\([^)]*\)|\S+/g) ?? []);
  return new Map(words.map(([name, ...members]) => [name, members]));
}

function triplesOf(netgroup: string, path: string): string[][] {
  const table = netgroups(path);
  const reached = new Set([netgroup]);
  for (const name of reached) table.get(name)?.forEach((member) => reached.add(member));
  return [...reached].filter((member) => member.startsWith("("))
    .map((triple) => triple.slice(1, -1).split(",").map((field) => field.trim()));
}

export function etcFiles(folder: string, read = readSystemFile): AccountSource {
  const users = (): User[] =>
    records(`${folder}/passwd`, read).map(([name, , uid, gid, description = "", home = "", shell = ""]) => (
      { name, uid: Number(uid), gid: Number(gid), description, home, shell }
    ));
  const groups = (): Group[] =>
    records(`${folder}/group`, read).map(([name, , gid, members]) => (
      { name, gid: Number(gid), members: members ? members.split(",") : [] }
    ));
  const admits = (field: string, wanted: string | undefined) =>
    !field || wanted === undefined || field === wanted;
  return {
    users,
    groups,
    userByName: (name) => users().find((user) => user.name === name),
    userById: (uid) => users().find((user) => user.uid === uid),
    groupByName: (name) => groups().find((group) => group.name === name),
    groupById: (gid) => groups().find((group) => group.gid === gid),
    groupsOf: ({ name, gid }) => [
      ...new Set([
        gid,
        ...groups().filter((group) => group.members.includes(name)).map((group) => group.gid),
      ]),
    ],
    inNetgroup: (netgroup, member) =>
      triplesOf(netgroup, `${folder}/netgroup`)
        .some(([host, user]) => admits(host, member.host) && admits(user, member.user)),
  };
}
