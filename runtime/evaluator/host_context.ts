import type { WorkDirectories } from "../host/directories.ts";
import type { FileSystem } from "../host/files/file_system.ts";
import type { HostView } from "../host/host.ts";
import type { KeyStore } from "../net/key_store.ts";
import type { State, StateReader } from "../state/state.ts";
import type { Evaluation } from "./evaluation.ts";

/** Where a program keeps its caches, logs and locks. */
export interface Records {
  readonly state: State;
  readonly files: FileSystem;
  readonly directories: WorkDirectories;
}

export interface Trust {
  readonly keys: KeyStore;
  onNewKey(digest: string): void;
}

/** What functions and promise types share. They look at the host through it, and cannot change it. */
export interface HostContext extends Evaluation {
  /** In a dry run, it shows the changes that were rehearsed. */
  readonly host: HostView;
  readonly state: StateReader;

  /**
   * Writes to the program's own records, unless the run changes nothing. A failure is logged as one to record
   * `subject`, gives false, and stops nothing.
   */
  record(subject: string, write: (records: Records) => void): boolean;
  /** This host's key, and those of the peers that it trusts. */
  trust(): Trust;
  /** Registers work for the end of the run, such as closing connections. */
  atEnd(cleanUp: () => void): void;
}
