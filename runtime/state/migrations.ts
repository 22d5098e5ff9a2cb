import { ARRIVAL_TABLES } from "./arrivals.ts";
import { FILE_CHANGE_TABLES } from "./file_changes.ts";
import { FILE_HASH_TABLES } from "./file_hashes.ts";
import { LAST_SEEN_TABLES } from "./last_seen.ts";
import { LOCK_TABLES } from "./locks.ts";
import { PERSISTENT_CLASS_TABLES } from "./persistent_classes.ts";
import { BOOKMARK_TABLES } from "./bookmarks.ts";
import { PACKAGE_LIST_TABLES } from "./package_lists.ts";
import { PEAK_TABLES } from "./peaks.ts";
import { AUDIT_TABLES } from "./audit.ts";
import { CLASS_HISTORY_TABLES } from "./class_history.ts";
import { PERFORMANCE_TABLES } from "./performance.ts";
import { RUN_TABLES } from "./runs.ts";
import { OBSERVATION_TABLES } from "./observations.ts";

/**
 * Entry N takes a database from format N to format N + 1. A released entry never changes: a new table or
 * column is a new entry.
 */
export const MIGRATIONS: readonly string[] = [
  [
    ARRIVAL_TABLES,
    FILE_CHANGE_TABLES,
    FILE_HASH_TABLES,
    LAST_SEEN_TABLES,
    LOCK_TABLES,
    BOOKMARK_TABLES,
    PACKAGE_LIST_TABLES,
    PEAK_TABLES,
    OBSERVATION_TABLES,
    AUDIT_TABLES,
    CLASS_HISTORY_TABLES,
    PERFORMANCE_TABLES,
    RUN_TABLES,
    PERSISTENT_CLASS_TABLES,
  ].join("\n"),
];
