/** The exports of core.wasm. */
export { allocate, release } from "./base/memory";
export { nameCount, nameLength, nameText } from "./base/names";
export { problemCause, problemLength, problemOffset } from "./base/problem";
export { compileClasses, isClassExpression } from "./classes/compile";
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
export { groupEnd, groupStart, regexMatches, regexSearch } from "./regex/match";
export { disposeRegex, regexGroupCount, regexNamedGroup, regexNames } from "./regex/program";
