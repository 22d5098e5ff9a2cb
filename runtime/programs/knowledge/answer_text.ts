import { readableLine } from "../../base/readable.ts";
import type { Answer, Question } from "./query.ts";
import { fullName, qualifiedName, type Topic, type TopicMap } from "./topic_map.ts";

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ["", `${title}:`, ...lines.map((line) => `  ${line}`)];
}

function topicLines(map: TopicMap, topic: Topic): string[] {
  const relations = map.relationsOf(topic).map(({ verb, other }) => `${verb} ${qualifiedName(other)}`);
  const occurrences = map.occurrencesOf(topic).map(({ subtopic, locator, representation }) =>
    `${subtopic && `${subtopic}: `}${locator} (${representation})`
  );
  return [
    `Topic: ${fullName(topic)}`,
    `Type: ${topic.type}`,
    ...section("Topics of this type", map.membersOf(topic.name).map(fullName)),
    ...section("Associations", relations),
    ...section("Occurrences", occurrences),
    ...section(`Other topics of type ${topic.type}`, map.siblingsOf(topic).map(fullName)),
  ];
}

function linesOf(map: TopicMap, { text }: Question, answer: Answer): string[] {
  switch (answer.kind) {
    case "topic":
      return topicLines(map, answer.topic);
    case "choice":
      return section(`Several topics match '${text}'`, answer.topics.map(qualifiedName)).slice(1);
    case "associations":
      return section(
        `Associations that match '${text}'`,
        answer.associations.map(({ from, forward, to }) =>
          `${qualifiedName(from)} ${forward} ${qualifiedName(to)}`
        ),
      ).slice(1);
    case "nothing":
      return [`Topic '${text}' not found`];
  }
}

export function answerText(map: TopicMap, question: Question, answer: Answer): string {
  return linesOf(map, question, answer).map((line) => `${readableLine(line)}\n`).join("");
}
