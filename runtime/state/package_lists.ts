/** What package modules and package managers last listed. */
import type { ListKind } from "../host/packages/inventory_files.ts";
import type { Package } from "../host/packages/package.ts";
import type { State, StateReader } from "./state.ts";

export interface PackageList {
  /** 0 for a list that is out of date. */
  readonly fetchedAt: number;
  readonly packages: readonly Package[];
}

/** `source` is a module's name, or a manager's list command. */
export function findPackageList(state: StateReader, source: string, kind: ListKind): PackageList | undefined {
  const row = state.get<{ fetchedAt: number; packages: string }>(
    "SELECT fetched_at AS fetchedAt, packages FROM package_lists WHERE source = ? AND kind = ?",
    source,
    kind,
  );
  return row && { ...row, packages: JSON.parse(row.packages) };
}

export function savePackageList(state: State, source: string, kind: ListKind, list: PackageList): void {
  const packages = JSON.stringify(list.packages);
  state.run(
    "INSERT OR REPLACE INTO package_lists VALUES (?, ?, ?, ?)",
    source,
    kind,
    list.fetchedAt,
    packages,
  );
}

/** Of every source, since several may describe the same packages. Call it before a change, which may be cut short. */
export function outdateInstalledLists(state: State): void {
  state.run("UPDATE package_lists SET fetched_at = 0 WHERE kind = 'installed'");
}

/** A list from the future means that the clock was put back. */
export function isFresh(list: PackageList | undefined, minutes: number, now: number): boolean {
  if (!list || list.fetchedAt === 0) return false;
  return list.fetchedAt <= now && now - list.fetchedAt < minutes * 60;
}
