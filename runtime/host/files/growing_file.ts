/** Reading a file line by line, and a log from where the last reading ended. */
import { fromBytes } from "../../base/bytes.ts";
import { enforceLimit } from "../../base/limits.ts";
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
  let position = bookmark?.inode === inode && bookmark.offset <= size ? bookmark.offset : 0;
  const unfinished = takeWholeLines(take, (buffer) => {
    // What is written meanwhile waits too, or a busy log would never end.
    const count = position < size ? file.read(buffer, position) : 0;
    position += count;
    return count;
  });
  return { inode, offset: position - unfinished.length };
}

/** Hands over every line, a batch at a time. */
export function readAllLines(files: FileReader, path: string, take: (lines: string[]) => void): void {
  using file = files.openFile(path);
  let beyondSize = -file.status().size;
  const last = takeWholeLines(take, (buffer) => {
    const count = file.read(buffer);
    // A device or a pipe may never end.
    enforceLimit("streamBytes", beyondSize += count);
    return count;
  });
  if (last !== "") take([last]);
}

/** Gives what follows the last newline. */
function takeWholeLines(take: (lines: string[]) => void, read: (buffer: Uint8Array) => number): string {
  const buffer = new Uint8Array(CHUNK_BYTES);
  let unfinished = "";
  for (let count; (count = read(buffer)) > 0;) {
    const lines = fromBytes(buffer.subarray(0, count)).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    take(lines);
  }
  return unfinished;
}
