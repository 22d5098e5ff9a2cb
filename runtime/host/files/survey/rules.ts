/** What a survey looks for, as data that another thread can be given. */
import type { Dialect } from "../../../../wasm-core/regex_dialect.ts";
import type { FileStatus } from "../file_system.ts";

export interface StatusRange {
  readonly field: "size" | "atime" | "ctime" | "mtime";
  readonly min: number;
  readonly max: number;
}

export interface Permissions {
  /** Bits that must be set, and bits that must be clear. */
  readonly plus: number;
  readonly minus: number;
  /** Whoever may read a directory must be able to enter it. */
  readonly addsSearch: boolean;
  readonly uids?: readonly number[];
  readonly gids?: readonly number[];
}

/** A file matters if it has one of `names`, is in all `ranges`, and lacks the `permissions`, if any are given. */
export interface SurveyRules {
  readonly dialect: Dialect;
  readonly names?: readonly string[];
  readonly ranges: readonly StatusRange[];
  readonly permissions?: Permissions;
  /** Directories whose name or path one of these matches are left alone. */
  readonly excluded: readonly string[];
  /** How many levels of entries are reached. */
  readonly levels: number;
  readonly followsLinks: boolean;
}

const SET_ID_BITS = 0o6000;

/** A set-id bit is announced even where it is as promised, and a link has rules of its own. */
function hasPermissions({ kind, mode, uid, gid }: FileStatus, wanted: Permissions): boolean {
  const plain = (mode | wanted.plus) & ~wanted.minus;
  const promised = kind === "directory" && wanted.addsSearch ? plain | (plain & 0o444) >> 2 : plain;
  return promised === mode && (kind === "directory" || (kind !== "symlink" && !(mode & SET_ID_BITS))) &&
    (wanted.uids?.includes(uid) ?? true) && (wanted.gids?.includes(gid) ?? true);
}

export function statusMatters(status: FileStatus, { ranges, permissions }: SurveyRules): boolean {
  for (let i = 0; i < ranges.length; i++) {
    const value = status[ranges[i].field];
    if (value < ranges[i].min || value > ranges[i].max) return false;
  }
  return !permissions || !hasPermissions(status, permissions);
}
