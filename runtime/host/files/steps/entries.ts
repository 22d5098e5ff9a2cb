import type { Entry, FileReader, Location } from "../file_system.ts";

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
