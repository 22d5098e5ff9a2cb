/** Notices when one promise puts a file back as it was before another changed it, since the two would never settle. */
import { fromBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { FileReader, Location } from "../../host/files/file_system.ts";
import { lineOfPromise } from "../../language/positions.ts";
import type { FileChange } from "../change.ts";
import type { KeptPromise } from "./kept_promise.ts";

/** Bounds on what a run that repairs whole trees spends here. */
const MOST_WATCHED = 1000, LARGEST_WATCHED_BYTES = 100_000, MOST_BYTES = 8_000_000;

interface FirstChange {
  readonly by: KeptPromise;
  readonly before: string;
}

function contentOf(files: FileReader, location: Location): string | undefined {
  try {
    const status = files.stat(location);
    if (status?.kind !== "file" || status.size > LARGEST_WATCHED_BYTES) return undefined;
    return status.size === 0 ? "" : fromBytes(files.readFile(location));
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

function placeOf({ node }: KeptPromise): string {
  return `${node.section.bundle.file.path}:${lineOfPromise(node)}`;
}

export class Reversals {
  private readonly firstChanges = new Map<string, FirstChange>();
  private bytes = 0;

  /** Called before a change. What it gives is called once that is made, and answers with any warning. */
  watch(files: FileReader, promise: KeptPromise, change: FileChange): (() => string | undefined) | undefined {
    const install = change.steps.find((step) => "install" in step)?.install;
    const key = `${install ? "content" : change.kind} ${change.target}`, first = this.firstChanges.get(key);
    if (!first && (this.firstChanges.size >= MOST_WATCHED || this.bytes >= MOST_BYTES)) return undefined;
    const before = install ? contentOf(files, install) : change.before;
    if (before === undefined || first?.by === promise || first?.before === before) return undefined;
    return () => {
      if (!first) {
        this.bytes += before.length;
        return void this.firstChanges.set(key, { by: promise, before });
      }
      if ((install ? contentOf(files, install) : change.after) !== first.before) return undefined;
      return `The promise at ${placeOf(promise)} has undone what the one at ${placeOf(first.by)} did to ` +
        `'${change.target}'; while both apply, neither can settle`;
    };
  }
}
