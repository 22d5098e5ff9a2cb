import { FORMAT_1 } from "./migrations/001.ts";

/**
 * Entry N takes a database from format N to format N + 1. Each is frozen text that imports nothing: a new table
 * or column is a new entry.
 */
export const MIGRATIONS: readonly string[] = [FORMAT_1];
