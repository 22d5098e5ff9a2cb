import type { StateAccess, StateReader, StateWriter } from "./access.ts";

export interface PersistentClass {
  /** With its namespace, unless that is the default one. */
  readonly name: string;
  readonly expiresAt: number;
  readonly tags: readonly string[];
}

/** Stored as a last tag, followed by the time. Rows of the first release, and CFEngine's, have none. */
const SET_AT = "troth_set_at=";

const SELECT = "SELECT name, expires_at AS expiresAt, tags FROM persistent_classes";

interface Row {
  readonly name: string;
  readonly expiresAt: number;
  readonly tags: string;
}

/** Undefined for a class that was set further in the future than it was meant to last: the clock was wrong. */
function plausibleClass({ name, expiresAt, tags: stored }: Row, now: number): PersistentClass | undefined {
  const tags: string[] = JSON.parse(stored);
  const setAt = tags.at(-1)?.startsWith(SET_AT) ? Number(tags.pop()!.slice(SET_AT.length)) : now;
  return setAt - now > expiresAt - setAt ? undefined : { name, expiresAt, tags };
}

export function listPersistentClasses(state: StateReader, now: number): PersistentClass[] {
  return state.all<Row>(`${SELECT} WHERE expires_at > ?`, now).flatMap((row) =>
    plausibleClass(row, now) ?? []
  );
}

export function storeClass(state: StateWriter, { name, expiresAt, tags }: PersistentClass): void {
  state.run(
    "INSERT OR REPLACE INTO persistent_classes VALUES (?, ?, ?)",
    name,
    expiresAt,
    JSON.stringify(tags),
  );
}

/** Under the "absolute" timer, a class that is still running keeps the end it has. */
export function persistClass(
  state: StateAccess,
  { name, expiresAt, tags }: PersistentClass,
  timer: "reset" | "absolute",
  now: number,
): void {
  const running = timer === "absolute" &&
    state.get<Row>(`${SELECT} WHERE name = ? AND expires_at > ?`, name, now);
  if (running && plausibleClass(running, now)) return;
  storeClass(state, { name, expiresAt, tags: [...tags, `${SET_AT}${now}`] });
}

export function forgetExpiredClasses(state: StateAccess, now: number): void {
  state.run("DELETE FROM persistent_classes WHERE expires_at <= ?", now);
}

export function forgetPersistentClass(state: StateAccess, name: string): void {
  if (state.get("SELECT 1 FROM persistent_classes WHERE name = ?", name)) {
    state.run("DELETE FROM persistent_classes WHERE name = ?", name);
  }
}
