/** Whether the classes that cf-runagent selects by hold on this host. */
import { Failure } from "../../base/errors.ts";
import { ClassStore } from "../../evaluator/classes.ts";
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

/**
 * Whether a word is a class expression that holds here, or a regex that matches one of this host's classes. The
 * time classes are made afresh.
 */
export function selects(word: string, lasting: readonly string[]): boolean {
  const names = [...lasting, ...timeClasses(new Date()).map(({ name }) => name)];
  const store = new ClassStore(new Revision());
  try {
    for (const name of names) store.define(name);
    return falseIfMalformed(() => store.holds(word)) ||
      falseIfMalformed(() => names.some(wholeRegexTest(word)));
  } finally {
    store.dispose();
  }
}
