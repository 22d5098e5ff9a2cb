/** Reading a file line by line, and a log from where the last reading ended. */
import { fromBytes } from "../../base/bytes.ts";
import type { FileReader } from "./file_system.ts";

export interface Bookmark {
  readonly inode: number;
  readonly offset: number;
}

const CHUNK_BYTES = 64 * 1024;

/**
 * Hands over the whole lines after `bookmark`, a batch at a time; from the start, if the file has been rotated
 * or emptied since. A last line without its newline waits for the next reading.
 */
export function readNewLines(
  files: FileReader,
  path: string,
  bookmark: Bookmark | undefined,
  take: (lines: string[]) => void,
): Bookmark {
  using file = files.openFile(path);
  const { inode, size } = file.status();
  const buffer = new Uint8Array(CHUNK_BYTES);
  let position = bookmark?.inode === inode && bookmark.offset <= size ? bookmark.offset : 0;
  let unfinished = "";
  // What is written meanwhile waits too, or a busy log would never end.
  for (let count; position < size && (count = file.read(buffer, position)) > 0; position += count) {
    const lines = fromBytes(buffer.subarray(0, count)).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    take(lines);
  }
  return { inode, offset: position - unfinished.length };
}
