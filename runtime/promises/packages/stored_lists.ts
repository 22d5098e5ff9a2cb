/** The stored package lists are only a cache, so a promise does without them when the state cannot be used. */
import { Failure } from "../../base/errors.ts";
import type { HostContext } from "../../evaluator/host_context.ts";
import type { ListKind } from "../../host/packages/inventory_files.ts";
import { findPackageList, type PackageList, savePackageList } from "../../state/package_lists.ts";

export const PACKAGE_LISTS = "the package lists";

export function storedList(
  { state, log }: HostContext,
  source: string,
  kind: ListKind,
): PackageList | undefined {
  try {
    return findPackageList(state, source, kind);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return void log.verbose(error.message);
  }
}

export function storeList(context: HostContext, source: string, kind: ListKind, list: PackageList): void {
  context.record(PACKAGE_LISTS, ({ state }) => savePackageList(state, source, kind, list));
}
