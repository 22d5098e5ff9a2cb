/** What assembly/lines exports. */
import { Failure } from "../runtime/base/errors.ts";
import { core, type Pointer } from "./core.ts";

/** A text's address and length, and its compiled form if it is a regex. */
export type PatternArguments = [text: Pointer, length: number, program: Pointer];

export interface LinesExports {
  newDocument(size: number): Pointer;
  documentText(document: Pointer): Pointer;
  splitAsText(document: Pointer): void;
  splitAsFile(document: Pointer, mayBeMixed: boolean): void;
  joinContinuedLines(document: Pointer): void;
  emptyDocument(document: Pointer): void;
  lineCount(document: Pointer): number;
  usesCrlf(document: Pointer): number;
  listRuns(document: Pointer): number;
  runWords(): Pointer;
  markSize(document: Pointer): number;
  runsAreUnchanged(document: Pointer): number;
  disposeDocument(document: Pointer): void;
  findLine(
    document: Pointer,
    from: number,
    to: number,
    backwards: boolean,
    ...pattern: PatternArguments
  ): number;
  selectRange(document: Pointer, from: number, to: number): void;
  testPrefixes(document: Pointer, prefixes: Pointer): void;
  testSelection(document: Pointer, test: number, shift: number, ...pattern: PatternArguments): number;
  narrowSelection(document: Pointer, keepPassed: boolean): number;
  hasBlock(document: Pointer, source: Pointer, from: number, to: number): number;
  skipSharedFirstLine(document: Pointer, source: Pointer): number;
  planDeletion(document: Pointer, blockLength: number): void;
  planAllLines(document: Pointer, source: Pointer, at: number): void;
  planMissingLines(
    document: Pointer,
    source: Pointer,
    at: number,
    from: number,
    to: number,
    ignored: number,
  ): number;
  planFieldEdits(
    document: Pointer,
    separator: Pointer,
    field: number,
    keepsBlanks: boolean,
    mayExtend: boolean,
    valueSeparator: number,
    operation: number,
    value: Pointer,
    valueLength: number,
  ): number;
  planReplacements(
    document: Pointer,
    from: number,
    to: number,
    program: Pointer,
    isAnchored: boolean,
    firstOnly: boolean,
    paddingByte: number,
    template: Pointer,
    templateLength: number,
  ): number;
  stepCount(): number;
  editCount(): number;
  stepWords(): Pointer;
  commitPlan(document: Pointer): void;
}

/** For calls that allocate: the module traps when a buffer would pass 1 GiB or memory runs out. */
export function growing<Result>(work: (wasm: LinesExports) => Result): Result {
  try {
    return work(core<LinesExports>());
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    throw new Failure("The edit needs more memory than there is, or a buffer over the limit of 1 GiB");
  }
}
