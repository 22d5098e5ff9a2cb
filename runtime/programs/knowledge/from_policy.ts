/** Runs the knowledge bundles, and joins what they state into a topic map. */
import { Failure } from "../../base/errors.ts";
import { didYouMean } from "../../base/suggest.ts";
import { runBundle } from "../../evaluator/bundles.ts";
import { commonControl } from "../../controls/common.ts";
import type { Run } from "../../evaluator/run.ts";
import { lineOfPromise } from "../../language/positions.ts";
import type { BundleCall } from "../../language/schema.ts";
import type { PromiseNode } from "../../language/syntax_tree.ts";
import {
  type OccurrenceStatement,
  statementsOf,
  type TopicStatement,
  UNTYPED,
} from "../../promises/knowledge/knowledge.ts";
import { checkedSequence } from "../../session/sequence.ts";
import { type Topic, TopicMap } from "./topic_map.ts";

/** Stands in for a relationship that the association leaves unnamed. */
const RELATED = "is related to";

function knowledgeSequence(context: Run): Pick<BundleCall, "bundle" | "args">[] {
  if (context.control(commonControl).bundlesequence === undefined) {
    return context.policy.bundles.filter(({ type, parameters }) =>
      type.text === "knowledge" && parameters.length === 0
    )
      .map((bundle) => ({ bundle, args: [] }));
  }
  const sequence = checkedSequence(context, undefined, ["knowledge", "common"]);
  if (!sequence) throw new Failure("The bundlesequence cannot be run");
  return sequence;
}

function placeOf(node: PromiseNode): string {
  return `${node.section.bundle.file.path}:${lineOfPromise(node)}`;
}

/** A bare name that several types share means the one of the speaker's own type, or else the first. */
function findAssociate(map: TopicMap, text: string, speaker: Topic): Topic | undefined {
  const candidates = map.knownAs(text);
  const [type, name] = text.split(/::(.*)/s);
  return candidates.find((topic) => topic.type === speaker.type) ?? candidates[0] ??
    (name === undefined ? undefined : map.knownAs(name).find((topic) => topic.type === type));
}

function addAssociations(
  map: TopicMap,
  { node, name, type, association = {} }: TopicStatement,
  { log }: Run,
): void {
  const { forward_relationship, backward_relationship, associates = [] } = association;
  const [forward, backward] = [forward_relationship || RELATED, backward_relationship || RELATED];
  const from = map.topic(name, type);
  for (const text of associates) {
    const found = findAssociate(map, text, from);
    if (!found) {
      log.warning(
        `${placeOf(node)}: '${name}' is associated with '${text}', which is not declared as a topic`,
      );
    }
    const [, otherType = UNTYPED, otherName = text] = /^(\w+)::(.+)$/s.exec(text) ?? [];
    map.associate({ from, forward, backward, to: found ?? map.topic(otherName, otherType) });
  }
}

function addOccurrence(map: TopicMap, statement: OccurrenceStatement, { log }: Run): boolean {
  const { node, topic: label, locator, representation, subtopics } = statement;
  const topicName = map.knownAs(label).at(0)?.name;
  if (topicName === undefined) {
    const hint = didYouMean(label, map.topics.map(({ name }) => map.idOf(name)));
    log.error(
      `${placeOf(node)}: an occurrence is left out, since no topic is named '${label}'${
        hint ? `; ${hint}` : ""
      }`,
    );
    return false;
  }
  for (const subtopic of subtopics.length > 0 ? subtopics : [""]) {
    map.addOccurrence({ topicName, locator, representation, subtopic });
  }
  return true;
}

/** The map is not whole if something had to be left out, which is logged. */
export function topicMapOfPolicy(context: Run): { map: TopicMap; isWhole: boolean } {
  for (const { bundle, args } of knowledgeSequence(context)) if (bundle) runBundle(context, bundle, args);
  const { topics, occurrences } = statementsOf(context);
  const map = new TopicMap();
  for (const { name, type, longName } of topics) map.topic(name, type).longName ??= longName;
  for (const statement of topics) addAssociations(map, statement, context);
  const added = occurrences.map((statement) => addOccurrence(map, statement, context));
  return { map, isWhole: !added.includes(false) };
}
