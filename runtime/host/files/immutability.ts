/** The flag that keeps even root from changing a file, as `chattr +i` sets it. */
import type { FileReader, FileSystem, Location } from "./file_system.ts";

/** It is read and set like an extended attribute, so that a dry run's overlay holds it too. It is never listed. */
export const IMMUTABLE_FLAG = "flag.immutable";

export function flagValue(isSet: boolean): Uint8Array | undefined {
  return isSet ? Uint8Array.of(1) : undefined;
}

export function isImmutable(files: FileReader, location: Location): boolean {
  return files.lstat(location)?.kind === "file" && files.getAttribute(location, IMMUTABLE_FLAG) !== undefined;
}

/** Clears the flag until this is disposed of. It then goes on the file at `movesTo`, if the name has gone. */
export function liftImmutability(
  files: FileSystem,
  location: Location,
  movesTo?: Location,
): Disposable | undefined {
  if (!isImmutable(files, location)) return undefined;
  files.setAttribute(location, IMMUTABLE_FLAG, flagValue(false));
  return {
    [Symbol.dispose]() {
      const file = [location, movesTo].find((place) =>
        place !== undefined && files.lstat(place)?.kind === "file"
      );
      if (file !== undefined) files.setAttribute(file, IMMUTABLE_FLAG, flagValue(true));
    },
  };
}
