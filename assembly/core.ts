/** The exports of core.wasm. */
export { foldIntoFingerprint } from "./base/fingerprint";
export { allocate, release } from "./base/memory";
export { nameCount, nameLength, nameText } from "./base/names";
export { problemCause, problemLength, problemOffset } from "./base/problem";
export { compileClasses, isClassExpression, testClasses } from "./classes/compile";
export {
  classNames,
  classTestedAt,
  disposeClassTable,
  evaluateClasses,
  hasClass,
  internClass,
  newClassTable,
  setClass,
} from "./classes/table";
export { compileRegex } from "./regex/compile";
export { findByte } from "./regex/literal";
export { countMatchingLines, firstMatchingLineEnd } from "./regex/count_lines";
export { markMatchingNames } from "./regex/directory_names";
export { backtrackWhole, groupEnd, groupStart, regexFind, regexMatches } from "./regex/match";
export { beginSubstitution, endSubstitution, substitute, substitutedText } from "./regex/substitution";
export { beginWalk, extendWalk } from "./regex/walk";
export { disposeRegex, regexGroupCount, regexNamedGroup, regexNames } from "./regex/program";
export {
  disposeDocument,
  documentText,
  emptyDocument,
  joinContinuedLines,
  lineCount,
  newDocument,
  splitAsFile,
  splitAsText,
  usesCrlf,
} from "./lines/document";
export { planFieldEdits } from "./lines/fields";
export { hasBlock, planAllLines, planMissingLines, skipSharedFirstLine } from "./lines/insert";
export { listRuns, markSize, runsAreUnchanged, runWords } from "./lines/output";
export { commitPlan, editCount, stepCount, stepWords } from "./lines/plan";
export { planReplacements } from "./lines/replace";
export {
  findLine,
  narrowSelection,
  planDeletion,
  selectRange,
  testPrefixes,
  testSelection,
} from "./lines/selection";
