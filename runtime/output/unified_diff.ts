import { fromBytes } from "../base/bytes.ts";
import { loadLibrary } from "../base/libraries.ts";

const CONTEXT_LINES = 3;
/** Finding the shortest diff takes time that grows with the square of this. */
const MOST_EDITS = 2000;

interface Hunk {
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
  readonly lines: readonly string[];
}

function markedLines(mark: string, text: string): string[] {
  const lines = text.split("\n").map((line) => mark + line);
  return text === "" || text.endsWith("\n") ? lines.slice(0, -1) : [...lines, "\\ No newline at end of file"];
}

function wholeFileHunk(before: string, after: string): Hunk {
  const [removed, added] = [markedLines("-", before), markedLines("+", after)];
  const count = (lines: string[]) => lines.filter((line) => line[0] !== "\\").length;
  return {
    oldStart: 1,
    oldLines: count(removed),
    newStart: 1,
    newLines: count(added),
    lines: [...removed, ...added],
  };
}

function hunkText({ oldStart, oldLines, newStart, newLines, lines }: Hunk): string {
  const range = (start: number, count: number) =>
    count === 1 ? `${start}` : `${count === 0 ? start - 1 : start},${count}`;
  return `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@\n${lines.join("\n")}\n`;
}

/** What `diff -u` shows, and `patch` takes. Undefined content is a file that does not exist. */
export function unifiedDiff(
  path: string,
  before: Uint8Array | undefined,
  after: Uint8Array | undefined,
): string {
  const [oldText, newText] = [before, after].map((bytes) => bytes ? fromBytes(bytes) : "");
  const [oldName, newName] = [before, after].map((bytes) => bytes ? path : "/dev/null");
  return labelledDiff(oldName, oldText, newName, newText);
}

export function labelledDiff(oldName: string, oldText: string, newName: string, newText: string): string {
  if (oldText === newText) return "";
  if (oldText.includes("\0") || newText.includes("\0")) {
    return `Binary files ${oldName} and ${newName} differ\n`;
  }
  const { structuredPatch } = loadLibrary<typeof import("diff")>("diff");
  const patch = structuredPatch("", "", oldText, newText, "", "", {
    context: CONTEXT_LINES,
    maxEditLength: MOST_EDITS,
  });
  return `--- ${oldName}\n+++ ${newName}\n${
    (patch?.hunks ?? [wholeFileHunk(oldText, newText)]).map(hunkText).join("")
  }`;
}
