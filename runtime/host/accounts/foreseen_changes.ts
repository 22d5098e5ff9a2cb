/** What the shadow tools would do, rehearsed on the files in /etc. New ids are guessed as useradd picks them. */
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { SystemError } from "../../base/errors.ts";
import type { FileSystem } from "../files/file_system.ts";
import type { AccountSettings } from "./user_tools.ts";

type Rows = string[][];

const FIRST_ID = 1000;
const LAST_ID = 60_000;
const ID = 2, PRIMARY_GROUP = 3, MEMBERS = 3, EXPIRY = 7;
/** What useradd gives a user who gets no group of its own. */
const DEFAULT_GROUP = "100";

/** A file that the dry run may not read is left as it is. */
function editTable(files: FileSystem, name: string, edit: (rows: Rows) => Rows | void): void {
  const path = `/etc/${name}`;
  try {
    const rows = fromBytes(files.readFile(path)).split("\n").filter(Boolean).map((line) => line.split(":"));
    files.writeFile(path, toBytes((edit(rows) ?? rows).map((row) => `${row.join(":")}\n`).join("")));
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
  }
}

function nextId(rows: Rows): string {
  const taken = rows.map((row) => Number(row[ID])).filter((id) => id <= LAST_ID);
  return String(taken.reduce((most, id) => Math.max(most, id), FIRST_ID - 1) + 1);
}

export function foreseeSettings(files: FileSystem, name: string, settings: AccountSettings): void {
  const { uid, description, primaryGroup, secondaryGroups, home, shell } = settings;
  let gid = primaryGroup;
  editTable(files, "group", (rows) => {
    gid = rows.find(([group]) => group === primaryGroup)?.[ID] ?? gid;
    for (const row of secondaryGroups ? rows : []) {
      const others = (row[MEMBERS] ?? "").split(",").filter((member) => member !== "" && member !== name);
      row[MEMBERS] = [
        ...others,
        ...secondaryGroups!.some((group) => group === row[0] || group === row[ID]) ? [name] : [],
      ].join(",");
    }
  });
  editTable(files, "passwd", (rows) => {
    const row = rows.find(([user]) => user === name) ?? [];
    [uid?.toString(), gid, description, home, shell].forEach((field, i) =>
      row[ID + i] = field ?? row[ID + i]
    );
  });
}

export function foreseeCreation(
  files: FileSystem,
  name: string,
  settings: AccountSettings,
  password: string,
): void {
  editTable(files, "passwd", (users) => {
    const row = [name, "x", settings.uid?.toString() ?? nextId(users), "", "", `/home/${name}`, "/bin/sh"];
    if (settings.primaryGroup === undefined) {
      editTable(files, "group", (groups) => {
        row[PRIMARY_GROUP] = DEFAULT_GROUP;
        if (groups.some(([group]) => group === name)) return;
        row[PRIMARY_GROUP] = groups.some((group) => group[ID] === row[ID]) ? nextId(groups) : row[ID];
        groups.push([name, "x", row[PRIMARY_GROUP], ""]);
      });
    }
    users.push(row);
  });
  editTable(files, "shadow", (rows) => [...rows, [name, password, "", "", "", "", "", "", ""]]);
  foreseeSettings(files, name, settings);
}

export function foreseeRemoval(files: FileSystem, name: string): void {
  foreseeSettings(files, name, { secondaryGroups: [] });
  for (const table of ["passwd", "shadow"]) {
    editTable(files, table, (rows) => rows.filter(([user]) => user !== name));
  }
  editTable(files, "group", (rows) => rows.filter((row) => row[0] !== name || row[MEMBERS]));
}

export function foreseePassword(files: FileSystem, name: string, change: (field: string) => string): void {
  editTable(files, "shadow", (rows) => {
    for (const row of rows) if (row[0] === name) row[1] = change(row[1]);
  });
}

export function foreseeExpiry(files: FileSystem, name: string, day: number | undefined): void {
  editTable(files, "shadow", (rows) => {
    for (const row of rows) if (row[0] === name) row[EXPIRY] = String(day ?? "");
  });
}
