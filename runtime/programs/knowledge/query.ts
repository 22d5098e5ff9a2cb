/** Finds what a question is about. */
import { compileRegex } from "../../../wasm-core/regex.ts";
import { canonify } from "../../base/canonify.ts";
import { UNTYPED } from "../../promises/knowledge/knowledge.ts";
import { type Association, qualifiedName, type Topic, type TopicMap } from "./topic_map.ts";

export interface Question {
  readonly kind: "topic" | "regex";
  readonly text: string;
}

export type Answer =
  | { readonly kind: "topic"; readonly topic: Topic }
  | { readonly kind: "choice"; readonly topics: readonly Topic[] }
  | { readonly kind: "associations"; readonly associations: readonly Association[] }
  | { readonly kind: "nothing" };

type Test = (name: string) => boolean;

/** From the strictest to the most lenient. */
function testsOf({ kind, text }: Question): Test[] {
  if (kind === "regex") return [(name) => compileRegex(text).test(name)];
  // Bytes beyond ASCII stay, or any two words of the same length in another script would be equal.
  const folded = (name: string) => name.replace(/[ -~]+/g, (ascii) => canonify(ascii).toLowerCase());
  return [(name) => name === text, (name) => folded(name) === folded(text)];
}

/** The topics, and the types that are not declared as topics themselves. */
function subjectsOf(map: TopicMap): Topic[] {
  const bareTypes = map.types().filter((type) => type !== UNTYPED && map.knownAs(type).length === 0);
  return [...map.sortedTopics(), ...bareTypes.map((name) => ({ name, type: UNTYPED }))];
}

function namesOf(topic: Topic, { kind }: Question): string[] {
  return [topic.name, topic.longName ?? topic.name, ...kind === "topic" ? [qualifiedName(topic)] : []];
}

export function answer(map: TopicMap, question: Question): Answer {
  const tests = testsOf(question);
  const subjects = subjectsOf(map);
  for (const test of tests) {
    const topics = subjects.filter((topic) => namesOf(topic, question).some(test));
    if (topics.length > 0) {
      return topics.length === 1 ? { kind: "topic", topic: topics[0] } : { kind: "choice", topics };
    }
  }
  const associations = map.associations.filter(({ forward, backward }) =>
    tests.some((test) => test(forward) || test(backward))
  );
  return associations.length > 0 ? { kind: "associations", associations } : { kind: "nothing" };
}
