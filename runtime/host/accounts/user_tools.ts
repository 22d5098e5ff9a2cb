/** Changes to local accounts, through the shadow tools. */
import type { Commands } from "../processes/commands.ts";
import { runSystemTool } from "../processes/system_tool.ts";
import { withoutLock } from "./passwords.ts";

export interface AccountSettings {
  uid?: number;
  description?: string;
  primaryGroup?: string;
  secondaryGroups?: readonly string[];
  home?: string;
  shell?: string;
}

const FLAGS: Record<keyof AccountSettings, string> = {
  uid: "-u",
  description: "-c",
  primaryGroup: "-g",
  secondaryGroups: "-G",
  home: "-d",
  shell: "-s",
};
/** A new user id makes usermod go through the whole home directory. */
const TOOL_SECONDS = 3600;
/** Matches no password, and yet is no lock. */
export const NO_PASSWORD = "x";
/** An expiry date in the past shuts out logins that need no password. Day 0 would be ambiguous. */
const LONG_AGO = "1970-01-02";
/** That date as /etc/shadow has it. */
export const DAY_OF_LOCK = 1;

function flagsFor(settings: AccountSettings): string[] {
  return (Object.keys(FLAGS) as (keyof AccountSettings)[])
    .flatMap((key) => settings[key] === undefined ? [] : [FLAGS[key], String(settings[key])]);
}

function run(commands: Commands, argv: readonly string[], input?: string): void {
  runSystemTool(commands, argv, TOOL_SECONDS, input);
}

export function createUser(
  commands: Commands,
  name: string,
  settings: AccountSettings,
  { locked, isGroupNameTaken }: { readonly locked: boolean; readonly isGroupNameTaken: boolean },
): void {
  const access = locked ? ["-p", `!${NO_PASSWORD}`, "-e", LONG_AGO] : ["-p", NO_PASSWORD];
  // A group that merely shares the name may carry rights, so the user gets the host's default group instead.
  const group = isGroupNameTaken && settings.primaryGroup === undefined ? ["-N"] : [];
  run(commands, ["useradd", ...flagsFor(settings), ...group, ...access, "-M", "--", name]);
}

export function modifyUser(commands: Commands, name: string, settings: AccountSettings): void {
  run(commands, ["usermod", ...flagsFor(settings), "--", name]);
}

/** What `modifyUser` runs, for messages. */
export function modifyingCommand(name: string, settings: AccountSettings): string {
  const words = flagsFor(settings).map((word, i) => i % 2 === 0 ? word : `"${word}"`);
  return `/usr/sbin/usermod ${words.join(" ")} ${name}`;
}

export function removeUser(commands: Commands, name: string): void {
  run(commands, ["userdel", "--", name]);
}

export function lockUser(commands: Commands, name: string): void {
  run(commands, ["usermod", "-L", "-e", LONG_AGO, "--", name]);
}

/** `usermod -U` takes off one mark. With no hash behind the marks, merely lifting them would let anyone in. */
export function unlockUser(commands: Commands, name: string, passwordField: string): void {
  const hash = withoutLock(passwordField), marks = passwordField.length - hash.length;
  for (let left = marks; hash !== "" && left > 1; left--) run(commands, ["usermod", "-U", "--", name]);
  const unlock = marks === 0 ? [] : hash === "" ? ["-p", NO_PASSWORD] : ["-U"];
  run(commands, ["usermod", ...unlock, "-e", "", "--", name]);
}

export function setPassword(commands: Commands, name: string, secret: string, isHash: boolean): void {
  run(commands, ["chpasswd", ...isHash ? ["-e"] : []], `${name}:${secret}\n`);
}
