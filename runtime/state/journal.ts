/**
 * A cheap way into the database. A commit waits for the disk several times, which would add a tenth to a small
 * run. So a run appends one line of JSON to a file beside the database, and the lines are moved over in one
 * transaction when the file has grown, or when they are about to be read.
 */
import { fromBytes, toBytes } from "../base/bytes.ts";
import type { FileSystem } from "../host/files/file_system.ts";
import type { State } from "./state.ts";

const ABSORB_AT_BYTES = 512 * 1024;
/** Reached only while the database cannot be used. */
const MOST_BYTES = 32 * 1024 * 1024;

export class Journal<Entry extends object> {
  readonly path: string;

  /** `store` may meet entries again, if an attempt ended between its commit and emptying the journal. */
  constructor(
    private readonly state: State,
    private readonly files: FileSystem,
    name: string,
    private readonly store: (entries: Entry[]) => void,
  ) {
    this.path = state.path.replace(/[^/]*$/, `${name}.journal`);
  }

  append(entry: Entry): void {
    if (this.state.readOnly) return;
    using _lock = this.files.lock(this.path, true);
    // The newline comes first, so that an unfinished line spoils only itself.
    const line = `\n${JSON.stringify(entry)}`;
    const size = this.files.stat(this.path)?.size ?? 0;
    if (size < MOST_BYTES) this.files.appendFile(this.path, toBytes(line));
    if (size + line.length >= ABSORB_AT_BYTES) this.moveOver();
  }

  absorb(): void {
    if (this.state.readOnly || !this.files.stat(this.path)?.size) return;
    using _lock = this.files.lock(this.path, true);
    this.moveOver();
  }

  private moveOver(): void {
    const entries = fromBytes(this.files.readFile(this.path)).split("\n").flatMap((line): Entry[] => {
      try {
        const entry = JSON.parse(line);
        return typeof entry === "object" && entry !== null ? [entry] : [];
      } catch {
        // A full disk or a power cut left this line unfinished.
        return [];
      }
    });
    this.state.transaction(() => this.store(entries));
    this.files.truncate(this.path);
  }
}
