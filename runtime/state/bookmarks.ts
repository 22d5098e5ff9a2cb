/** How far each measurement has read its growing file. */
import type { Bookmark } from "../host/files/growing_file.ts";
import type { State } from "./state.ts";

export const BOOKMARK_TABLES = `
CREATE TABLE bookmarks (
  reader TEXT NOT NULL,
  path TEXT NOT NULL,
  inode REAL NOT NULL,
  position INTEGER NOT NULL,
  PRIMARY KEY (reader, path)
) WITHOUT ROWID;`;

export function findBookmark(state: State, reader: string, path: string): Bookmark | undefined {
  return state.get(
    `SELECT inode, position AS "offset" FROM bookmarks WHERE reader = ? AND path = ?`,
    reader,
    path,
  );
}

export function saveBookmark(state: State, reader: string, path: string, { inode, offset }: Bookmark): void {
  state.run("INSERT OR REPLACE INTO bookmarks VALUES (?, ?, ?, ?)", reader, path, inode, offset);
}
