/** The promises of knowledge bundles. They change nothing: cf-know builds its topic map from what they state. */
import { expand } from "../../evaluator/expansion.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import { body, oneOf, text, textList } from "../../language/kinds.ts";
import { type BodyAttrs, defineBody } from "../../language/schema.ts";
import type { PromiseNode } from "../../language/syntax_tree.ts";

export const REPRESENTATIONS = ["literal", "url", "db", "file", "web"] as const;
export type Representation = typeof REPRESENTATIONS[number];

/** The type of a topic that stands under no guard. */
export const UNTYPED = "any";

const association = defineBody({
  name: "association",
  doc: "How a topic relates to others.",
  origin: "manual",
  attributes: {
    forward_relationship: text("The relation from the topic to its associates, such as `is caused by`.", {
      aliases: ["forward_relation"],
    }),
    backward_relationship: text("The same relation seen from an associate, such as `can cause`."),
    associates: textList("The related topics, each as NAME or TYPE::NAME."),
  },
});

export interface TopicStatement {
  readonly node: PromiseNode;
  readonly name: string;
  readonly type: string;
  readonly longName: string | undefined;
  readonly association: BodyAttrs<typeof association> | undefined;
}

export interface OccurrenceStatement {
  readonly node: PromiseNode;
  /** The guard: the canonical name of a topic. */
  readonly topic: string;
  readonly locator: string;
  readonly representation: Representation;
  readonly subtopics: readonly string[];
}

export interface Statements {
  readonly topics: TopicStatement[];
  readonly occurrences: OccurrenceStatement[];
}

const noStatements = (): Statements => ({ topics: [], occurrences: [] });

/** What the knowledge bundles that have run so far state. */
export function statementsOf(context: CheckContext): Statements {
  return context.service(noStatements);
}

function labelOf({ guard }: PromiseNode, context: CheckContext): string {
  return guard ? expand(context, guard.text) : UNTYPED;
}

const STATEMENT = {
  origin: "manual",
  guardIsLabel: true,
  waitsForVariables: true,
  repetition: "once-per-call",
} as const;

export const topics = definePromiseType({
  ...STATEMENT,
  name: "topics",
  doc: "Declares a topic. The class guard is its type, and `comment` its long name.",
  attributes: { association: body(association) },
  check({ node, promiser: name, attrs: { association }, common }, context) {
    const type = labelOf(node, context);
    statementsOf(context).topics.push({ node, name, type, longName: common.comment, association });
  },
});

export const occurrences = definePromiseType({
  ...STATEMENT,
  name: "occurrences",
  doc: "Points to information about the topic whose canonical name is the class guard.",
  attributes: {
    represents: textList("The aspects of the topic that the information covers."),
    representation: oneOf(
      REPRESENTATIONS,
      "Whether the promiser is the information itself or a kind of reference to it; `url` by default.",
    ),
  },
  check({ node, promiser: locator, attrs: { represents: subtopics = [], representation = "url" } }, context) {
    const topic = labelOf(node, context);
    statementsOf(context).occurrences.push({ node, topic, locator, representation, subtopics });
  },
});
