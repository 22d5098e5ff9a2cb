import type { FileStatus } from "../../host/files/file_system.ts";

/**
 * Whether a source has changed since its copy was made. Undefined where the times cannot tell, and only the content
 * can: a date in the future stays newer than every copy, and whole seconds hide a change right after the copy.
 */
export function isNewerThan(
  source: FileStatus,
  copy: FileStatus,
  now: number,
  { countsCtime = false, copiesTimes = false } = {},
): boolean | undefined {
  // A source that has not changed since the copy was made had its date ahead of time, though the clock has caught up.
  if (source.mtime > copy.mtime) return source.mtime > now || source.ctime <= copy.mtime ? undefined : true;
  if (countsCtime && source.ctime > copy.ctime) return source.ctime > now ? undefined : true;
  if (copiesTimes) return copy.mtime > now ? undefined : false;
  const isLaterInSecond = source.mtime === copy.mtime &&
    (source.mtimeNanoseconds ?? 0) > (copy.mtimeNanoseconds ?? Infinity);
  return isLaterInSecond ? undefined : false;
}
