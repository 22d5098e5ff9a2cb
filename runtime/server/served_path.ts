/** From the path in a request to a file that the client may have. */
import { Failure, hasCode } from "../base/errors.ts";
import { basename, dirname, joinPath } from "../base/paths.ts";
import type { Entry, FileReader, FileStatus } from "../host/files/file_system.ts";
import type { Rule } from "./access_rules.ts";
import type { Session } from "./session.ts";

/** Close it when done. Its entry stays the file that was checked, whatever links are swapped in meanwhile. */
export interface ServedPath extends Disposable {
  readonly entry: Entry;
  readonly status: FileStatus;
  readonly rule: Rule;
}

function locateResolved(files: FileReader, path: string): Entry {
  try {
    return files.locate(path, true);
  } catch (error) {
    if (!hasCode(error, "EACCES")) throw error;
    // Any user's link may be followed here, since the rules judge the place that it leads to.
    return files.locate(files.realPath(path), true);
  }
}

function examined(files: FileReader, entry: Entry): { entry: Entry; status: FileStatus } | undefined {
  let status: FileStatus | undefined;
  try {
    status = files.lstat(entry);
    return status && { entry, status };
  } finally {
    if (!status) entry.directory.close();
  }
}

/** The file with all links resolved or, for a link that leads nowhere, the link in its resolved directory. */
function find(files: FileReader, path: string): { entry: Entry; status: FileStatus } | undefined {
  try {
    const found = examined(files, locateResolved(files, path));
    if (found) return found;
  } catch (error) {
    if (!hasCode(error, "ENOENT", "ENOTDIR", "ELOOP")) throw error;
  }
  return examined(files, files.locate(joinPath(files.realPath(dirname(path)), basename(path)), false));
}

/** Throws `Failure` with the reason for a refusal. */
export function openServedPath({ policy, client, services }: Session, requested: string): ServedPath {
  const path = policy.rules.expand(requested, client);
  if (path === undefined) throw new Failure("the path is relative, and begins with no shortcut");
  const found = find(services.files, path);
  if (!found) throw new Failure("nothing is there");
  const { entry, status } = found;
  const resolved = status.kind === "directory" ? joinPath(entry.path, "") : entry.path;
  const rule = policy.rules.grantingPath(resolved, client);
  if (rule) return { entry, status, rule, [Symbol.dispose]: () => entry.directory.close() };
  entry.directory.close();
  throw new Failure(`no access promise admits this client to '${resolved}'`);
}
