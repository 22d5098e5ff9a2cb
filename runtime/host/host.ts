/** The machine, as one object that a run is handed. */
import { onDemand } from "../base/on_demand.ts";
import { type Accounts, openAccounts } from "./accounts.ts";
import { etcFiles } from "./accounts/etc_files.ts";
import type { AccountSource } from "./accounts/source.ts";
import { Databases, type DatabasesView } from "./databases/databases.ts";
import type { WorkDirectories } from "./directories.ts";
import type { FileReader, FileSystem } from "./files/file_system.ts";
import { openFileSystem } from "./files/open.ts";
import { type ReadAttempt, tryReading } from "./files/timed_read.ts";
import { Hypervisor, type HypervisorView } from "./libvirt.ts";
import { type ModuleProgram, PackageModule, type PackageModuleView } from "./packages/module.ts";
import type { Command, CommandResult, Commands, TestCommand } from "./processes/commands.ts";
import { openCommands } from "./processes/open.ts";
import { signal, type SignalName } from "./processes/signals.ts";
import { ownFileLimit } from "./self/open_file_limit.ts";
import { currentDirectory } from "./self/working_directory.ts";
import { ifPermitted } from "./system_files.ts";
import { type UnitState, unitState } from "./systemd.ts";

/** Names one kind of thing that a dry run can take to be so, such as the state of a service. */
export class Topic<Fact> {
  declare readonly fact: Fact;
}

/** What a check or a function may use. Nothing in it changes the machine. */
export interface HostView {
  readonly files: FileReader;
  readonly accounts: Accounts;
  /** Those in /etc alone, which are the ones that can be changed. */
  readonly localAccounts: AccountSource;
  readonly databases: DatabasesView;
  readonly directories: WorkDirectories;
  /** This process; an id that cannot be known is -1. */
  readonly self: { readonly uid: number; readonly gid: number; readonly pid: number; readonly ppid: number };
  /** Whole seconds since the epoch. */
  now(): number;
  currentDirectory(): string;
  /** How many descriptors this process may have. */
  openFileLimit(): number;
  unitState(unit: string): UnitState;
  /** Reads one byte of a real file, giving up after `seconds`. */
  tryReading(path: string, seconds: number | undefined): ReadAttempt;
  hypervisor(uri: string): HypervisorView;
  packageModule(program: ModuleProgram): PackageModuleView;
  /** Runs a command that policy names as a test. `words` splits it, and may add what it is to be asked about. */
  ask(
    command: TestCommand,
    words: (line: string) => string[],
    options?: Omit<Command, "argv">,
  ): CommandResult;
  /** What a change that was held back would have made true. Nothing, in a real run. */
  assumed<Fact>(topic: Topic<Fact>, key: string): Fact | undefined;
}

/** For a command that policy or a module vouches for as changing nothing. */
export interface PreviewHost extends HostView {
  readonly commands: Commands;
}

export interface Host extends PreviewHost {
  readonly files: FileSystem;
  readonly databases: Databases;
  hypervisor(uri: string): Hypervisor;
  packageModule(program: ModuleProgram): PackageModule;
  signal(pid: number, name: SignalName): void;
  /** Drops what has been looked up about accounts. */
  forgetAccounts(): void;
}

/** The machine as a dry run has it, in memory. */
export interface Foreseen {
  readonly files: FileSystem;
  assume<Fact>(topic: Topic<Fact>, key: string, fact: Fact): void;
}

export function openHost(directories: WorkDirectories): Host {
  let commands: Commands | undefined;
  let accounts: Accounts | undefined;
  let databases: Databases | undefined;
  const host: Host = {
    files: openFileSystem(),
    get commands() {
      return commands ??= onDemand(openCommands)();
    },
    get accounts() {
      return accounts ??= onDemand(openAccounts)();
    },
    get localAccounts() {
      return onDemand(etcFiles)("/etc");
    },
    get databases() {
      return databases ??= new (onDemand(Databases))();
    },
    directories,
    self: {
      uid: ifPermitted(Deno.uid) ?? -1,
      gid: ifPermitted(Deno.gid) ?? -1,
      pid: Deno.pid,
      ppid: Deno.ppid,
    },
    now: () => Math.floor(Date.now() / 1000),
    currentDirectory,
    openFileLimit: () => onDemand(ownFileLimit)(),
    unitState: (unit) => onDemand(unitState)(host.commands, unit),
    tryReading: (path, seconds) => onDemand(tryReading)(host.commands, path, seconds),
    hypervisor: (uri) => new (onDemand(Hypervisor))(host.commands, uri),
    packageModule: (program) => new (onDemand(PackageModule))(host.commands, program),
    ask: (command, words, options) => host.commands.run({ ...options, argv: words(command) }),
    assumed: () => undefined,
    signal: (pid, name) => onDemand(signal)(pid, name),
    forgetAccounts: () => accounts?.forget(),
  };
  return host;
}
