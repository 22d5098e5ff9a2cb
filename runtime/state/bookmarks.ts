/** How far each measurement has read its growing file. */
import type { Bookmark } from "../host/files/growing_file.ts";
import type { State, StateReader } from "./state.ts";

export function findBookmark(state: StateReader, reader: string, path: string): Bookmark | undefined {
  return state.get(
    `SELECT inode, position AS "offset" FROM bookmarks WHERE reader = ? AND path = ?`,
    reader,
    path,
  );
}

export function saveBookmark(state: State, reader: string, path: string, { inode, offset }: Bookmark): void {
  state.run("INSERT OR REPLACE INTO bookmarks VALUES (?, ?, ?, ?)", reader, path, inode, offset);
}
