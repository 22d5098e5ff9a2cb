import { SystemError } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { FileReader } from "../../host/files/file_system.ts";

const FORMER_DATABASES = ["cf_state.lmdb", "cf_lock.lmdb", "cf_lastseen.lmdb", "cf_changes.lmdb"] as const;

/** Leads the key of a lock that was CFEngine's, and no digest of Troth's. */
export const INHERITED_MARK = "cfengine:";

export type FormerDatabase = typeof FORMER_DATABASES[number];

/** Those of CFEngine's databases that the state folder has, and that hold something for Troth. */
export function formerDatabasesIn(files: FileReader, folder: string): FormerDatabase[] {
  try {
    return FORMER_DATABASES.filter((name) => files.stat(joinPath(folder, name))?.kind === "file");
  } catch (error) {
    if (error instanceof SystemError) return [];
    throw error;
  }
}
