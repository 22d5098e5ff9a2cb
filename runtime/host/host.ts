/** The machine, as one object that a run is handed. */
import { onDemand } from "../base/on_demand.ts";
import { encodeText } from "../base/bytes.ts";
import { type Accounts, openAccounts } from "./accounts.ts";
import type { WorkDirectories } from "./directories.ts";
import type { FileReader, FileSystem } from "./files/file_system.ts";
import { openFileSystem } from "./files/open.ts";
import type { Commands } from "./processes/commands.ts";
import { openCommands } from "./processes/open.ts";
import { ifPermitted } from "./system_files.ts";

/** What a check or a function may use. It runs commands only to ask, never to change. */
export interface HostView {
  readonly files: FileReader;
  readonly commands: Commands;
  readonly accounts: Accounts;
  readonly directories: WorkDirectories;
  /** This process; an id that cannot be known is -1. */
  readonly self: { readonly uid: number; readonly gid: number; readonly pid: number; readonly ppid: number };
  /** Whole seconds since the epoch. */
  now(): number;
  currentDirectory(): string;
}

export interface Host extends HostView {
  readonly files: FileSystem;
}

export function openHost(directories: WorkDirectories): Host {
  let commands: Commands | undefined;
  let accounts: Accounts | undefined;
  return {
    files: openFileSystem(),
    get commands() {
      return commands ??= onDemand(openCommands)();
    },
    get accounts() {
      return accounts ??= onDemand(openAccounts)();
    },
    directories,
    self: {
      uid: ifPermitted(Deno.uid) ?? -1,
      gid: ifPermitted(Deno.gid) ?? -1,
      pid: Deno.pid,
      ppid: Deno.ppid,
    },
    now: () => Math.floor(Date.now() / 1000),
    currentDirectory: () => encodeText(Deno.cwd()),
  };
}
