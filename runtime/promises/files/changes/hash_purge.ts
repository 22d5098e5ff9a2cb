/** Agent control's `hashpurge`. */
import { SystemError } from "../../../base/errors.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import { forgetFile, listStoredHashes } from "../../../state/file_hashes.ts";
import { Ledger } from "./ledger.ts";

function isGone({ host }: CheckContext, path: string): boolean {
  try {
    return host.files.lstat(path) === undefined;
  } catch (error) {
    // A file that cannot be examined may well be there.
    if (error instanceof SystemError) return false;
    throw error;
  }
}

/** Warns of, and then forgets, each watched file that has gone. */
export function purgeHashes(context: CheckContext): void {
  const ledger = new Ledger(context, "hashpurge");
  const gone = new Set<string>();
  for (const file of listStoredHashes(context.state)) {
    const { path } = file;
    if (gone.has(path) || !isGone(context, path)) continue;
    gone.add(path);
    ledger.alert(`File '${path}' no longer exists`);
    ledger.record({ path, kind: "removed", detail: "File removed" });
    ledger.update((state) => forgetFile(state, file));
    ledger.flushIfFull();
  }
  ledger.flush();
}
