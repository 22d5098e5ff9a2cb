import type { State, StateReader } from "./state.ts";

export interface PersistentClass {
  /** With its namespace, unless that is the default one. */
  readonly name: string;
  readonly expiresAt: number;
  readonly tags: readonly string[];
}

export function listPersistentClasses(state: StateReader, now: number): PersistentClass[] {
  return state.all<{ name: string; expiresAt: number; tags: string }>(
    "SELECT name, expires_at AS expiresAt, tags FROM persistent_classes WHERE expires_at > ?",
    now,
  ).map((row) => ({ ...row, tags: JSON.parse(row.tags) }));
}

/** Under the "absolute" timer, a class that is still running keeps the end it has. */
export function persistClass(
  state: State,
  { name, expiresAt, tags }: PersistentClass,
  timer: "reset" | "absolute",
  now: number,
): void {
  state.run("DELETE FROM persistent_classes WHERE expires_at <= ?", now);
  const onConflict = timer === "reset" ? "REPLACE" : "IGNORE";
  state.run(
    `INSERT OR ${onConflict} INTO persistent_classes VALUES (?, ?, ?)`,
    name,
    expiresAt,
    JSON.stringify(tags),
  );
}

export function forgetPersistentClass(state: State, name: string): void {
  if (state.get("SELECT 1 FROM persistent_classes WHERE name = ?", name)) {
    state.run("DELETE FROM persistent_classes WHERE name = ?", name);
  }
}
