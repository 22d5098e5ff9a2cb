import type { PromiseNode, SourceFile } from "./syntax_tree.ts";

const lineStartsByFile = new WeakMap<SourceFile, number[]>();

function lineStarts(file: SourceFile): number[] {
  let starts = lineStartsByFile.get(file);
  if (!starts) {
    lineStartsByFile.set(file, starts = [0]);
    for (let at = file.text.indexOf("\n"); at >= 0; at = file.text.indexOf("\n", at + 1)) starts.push(at + 1);
  }
  return starts;
}

/** Both count from 1, the column in bytes. */
export function positionOf(file: SourceFile, offset: number): { line: number; column: number } {
  const starts = lineStarts(file);
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - starts[low] + 1 };
}

export function lineOfPromise(promise: PromiseNode): number {
  return positionOf(promise.section.bundle.file, promise.promiser.start).line;
}

/** The line that follows an error about a promise, in 3.21's words. */
export function placeOfPromise(promise: PromiseNode): string {
  const { name, file } = promise.section.bundle;
  return `Promise belongs to bundle '${name.text}' in file '${file.path}' near line ${
    lineOfPromise(promise)
  }`;
}
