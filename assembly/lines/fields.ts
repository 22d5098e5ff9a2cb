/** Planning to edit one field of each selected line. */
import { Buffer } from "../base/buffer";
import { Detail, groupEnd, groupStart, regexFind } from "../regex/match";
import { Program } from "../regex/program";
import { Document, sameText } from "./document";
import { addStep, beginPlan, noteOldText, Step } from "./plan";
import { isSelected } from "./selection";
import { editValues, Operation, Pieces } from "./values";

const fields = new Pieces();
const newField = new Buffer();
const newLine = new Buffer();

/** Fills `fields`. Gives the regex's last outcome. */
function splitFields(text: usize, length: i32, separator: Program, keepsBlanks: bool): i32 {
  fields.clear();
  let outcome = 0;
  while ((outcome = regexFind(separator, text, length, 0, Detail.Bounds)) > 0 && groupEnd(0) > 0) {
    if (keepsBlanks || groupStart(0) > 0) fields.push(text, groupStart(0));
    text += groupEnd(0);
    length -= groupEnd(0);
  }
  if (keepsBlanks || length > 0) fields.push(text, length);
  return outcome;
}

/**
 * `field` counts from 0, and `valueSeparator` is -1 for a field that is no list. As in 3.21, an edited line is
 * put together with the first separator that it had, and a line without one ends the promise.
 */
export function planFieldEdits(
  document: Document,
  separator: Program,
  field: i32,
  keepsBlanks: bool,
  mayExtend: bool,
  valueSeparator: i32,
  operation: Operation,
  value: usize,
  valueLength: i32,
): i32 {
  beginPlan();
  for (let line = 0, count = document.count; line < count; line++) {
    if (!isSelected(document, line)) continue;
    const text = document.addressOf(line);
    const length = document.lengthOf(line);
    let outcome = regexFind(separator, text, length, 0, Detail.Bounds);
    if (outcome == 0) addStep(Step.NoSeparator, line, 0, 0);
    if (outcome <= 0) return outcome;
    const joint = text + groupStart(0);
    const jointLength = groupEnd(0) - groupStart(0);
    if ((outcome = splitFields(text, length, separator, keepsBlanks)) < 0) return outcome;
    if (field >= fields.count && !mayExtend) {
      addStep(Step.TooFewFields, line, 0, 0, fields.count);
      continue;
    }
    while (field >= fields.count) fields.push(text, 0);

    const old = fields.addressOf(field);
    const oldLength = fields.lengthOf(field);
    if (valueSeparator < 0) fields.put(field, value, operation == Operation.Delete ? 0 : valueLength);
    else if (!editValues(newField, old, oldLength, valueSeparator, operation, value, valueLength)) continue;
    else fields.put(field, newField.start, newField.size);
    fields.joinInto(newLine, joint, jointLength);
    if (sameText(newLine.start, newLine.size, text, length)) continue;
    const oldOffset = <i32> (old - document.text.start);
    addStep(Step.Rewrite, line, document.keep(newLine.start, newLine.size), newLine.size);
    noteOldText(oldOffset, oldLength);
  }
  return 0;
}
