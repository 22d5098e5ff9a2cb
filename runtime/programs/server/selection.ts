/** Whether the classes that cf-runagent selects by hold on this host. */
import { Failure } from "../../base/errors.ts";
import { type ClassInfo, ClassStore } from "../../evaluator/classes.ts";
import { Revision } from "../../evaluator/revision.ts";
import { timeClasses } from "../../host/facts/time.ts";
import { wholeRegexTest } from "../../net/address_patterns.ts";

function falseIfMalformed(test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}

/** `classes` are those of the moment when the policy was loaded; the time classes are made afresh. */
export function selectionAmong(classes: Iterable<ClassInfo>): (word: string) => boolean {
  const lasting = [...classes].filter(({ tags }) => !tags.includes("time_based")).map(({ key }) => key);
  return (word) => {
    const names = [...lasting, ...timeClasses(new Date()).map(({ name }) => name)];
    const store = new ClassStore(new Revision());
    try {
      for (const name of names) store.define(name);
      return falseIfMalformed(() => store.holds(word)) ||
        falseIfMalformed(() => names.some(wholeRegexTest(word)));
    } finally {
      store.dispose();
    }
  };
}
