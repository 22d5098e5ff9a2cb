/** The three files of an open database, which a policy that tidies or edits the work directory may take away. */
import type { DatabaseSync } from "node:sqlite";
import defer * as sqlite from "node:sqlite";
import { onDemand } from "../base/on_demand.ts";
import { copyToFile } from "./database_copies.ts";

export const DATABASE_NAME = "troth.sqlite";
export const DATABASE_PARTS = ["", "-wal", "-shm"] as const;

export function inodeOf(path: string): number | null | undefined {
  try {
    return Deno.statSync(path).ino;
  } catch {
    return undefined;
  }
}

/** A link that leads nowhere is present too. */
function removeIfPresent(path: string): void {
  try {
    Deno.removeSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

function isSound(file: string): boolean {
  try {
    using database = new sqlite.DatabaseSync(file);
    return database.prepare("PRAGMA quick_check(1)").get()?.quick_check === "ok" &&
      database.prepare("PRAGMA user_version").get()?.user_version !== 0;
  } catch (error) {
    return /locked|busy/i.test(String(error));
  }
}

export class DatabaseFiles {
  private readonly inodes: readonly (number | null | undefined)[];

  constructor(readonly file: string) {
    this.inodes = DATABASE_PARTS.map((part) => inodeOf(file + part));
  }

  hasLog(): boolean {
    return !this.inodes.includes(undefined);
  }

  areInPlace(): boolean {
    return DATABASE_PARTS.every((_, index) => this.isInPlace(index));
  }

  /**
   * Writes the files anew from `database`, which still has them open, and says whether it did. A sound database
   * that has taken their place stays, and so does the absence of the whole folder.
   */
  restoreFrom(database: DatabaseSync): boolean {
    const { file } = this;
    if (inodeOf(file.replace(/[^/]*$/, ".")) === undefined) return false;
    if (!this.isInPlace(0) && inodeOf(file) !== undefined) {
      // Our log does not belong with another database.
      for (const index of [1, 2]) if (this.isInPlace(index)) removeIfPresent(file + DATABASE_PARTS[index]);
      if (isSound(file)) return false;
    }
    const copy = `${file}.restored-${Deno.pid}`;
    try {
      removeIfPresent(copy);
      onDemand(copyToFile)(database, copy);
      // SQLite copies a page that it cannot read as zeros.
      if (!isSound(copy)) throw new Error("what is open is damaged");
      for (const part of DATABASE_PARTS.slice(1)) removeIfPresent(file + part);
      Deno.renameSync(copy, file);
    } finally {
      removeIfPresent(copy);
    }
    return true;
  }

  private isInPlace(index: number): boolean {
    return inodeOf(this.file + DATABASE_PARTS[index]) === this.inodes[index];
  }
}
