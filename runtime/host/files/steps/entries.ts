import { SystemError } from "../../../base/errors.ts";
import type { Entry, FileReader, FileSystem, Location } from "../file_system.ts";
import { stagingName } from "../staging.ts";
import type { Attempt } from "./staged_step.ts";

/** The name that a location stands for, in a folder that stays open as long as `held`, so no link can be swapped in. */
export function entryAt(
  files: FileReader,
  location: Location,
  follow: boolean,
  held: DisposableStack,
): Entry {
  if (typeof location !== "string") return location;
  const entry = files.locate(location, follow);
  held.use(entry.directory);
  return entry;
}

function removeIfThere(files: FileSystem, location: Location): void {
  try {
    if (files.lstat(location)) files.remove(location);
  } catch (error) {
    // The next writer removes it; the failure that led here matters more.
    if (!(error instanceof SystemError)) throw error;
  }
}

/** A free name for a link that is to be renamed to `entry`. It is always the same, so that a leftover is found. */
export function waitingPlace({ files, held }: Attempt, entry: Entry): Entry {
  const place = entry.directory.entry(`${stagingName(entry.name)}-link`);
  removeIfThere(files, place);
  held.defer(() => removeIfThere(files, place));
  return place;
}
