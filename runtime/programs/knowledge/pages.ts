/** The topic map as HTML: the whole ontology, and the answer to a question. */
import { type Content, joined, Markup, markup } from "../../output/html.ts";
import { counted, type Page, type PageSettings, queryAddress, renderPage } from "../../output/page.ts";
import { UNTYPED } from "../../promises/knowledge/knowledge.ts";
import type { Answer, Question } from "./query.ts";
import {
  alphabetically,
  type Association,
  type Occurrence,
  qualifiedName,
  type Topic,
  type TopicMap,
} from "./topic_map.ts";

/** A topic's neighbourhood in SVG, if graphs are wanted. */
export type Illustrator = (topic: Topic) => string | undefined;

const STYLE = `
dl{display:grid;grid-template-columns:fit-content(40%) 1fr;gap:.35rem 1rem;margin:0}dt{color:var(--soft)}
dd{margin:0;overflow-wrap:anywhere}article dl:not(:empty){margin-top:.7rem}
article h3{display:flex;justify-content:space-between;align-items:baseline;gap:1rem;overflow-wrap:anywhere}
article:target{outline:2px solid var(--note)}ul{margin:0;padding-left:1.1rem}
figure{margin:.9rem 0 0;padding:.4rem;background:#fff;border-radius:8px;text-align:center}figure svg{max-width:100%;height:auto}
`;
/** Any other scheme, such as javascript:, is shown but not linked. */
const LINKABLE = /^(?:(?:https?|ftp|file|mailto):|[^:]*$)/i;

function locatorMarkup({ locator, representation }: Occurrence): Content {
  if (representation === "literal") return locator;
  const isLink = (representation === "url" || representation === "web") && LINKABLE.test(locator);
  return isLink ? markup`<a href="${locator}">${locator}</a>` : markup`<code>${locator}</code>`;
}

function entry(term: Content, descriptions: readonly Content[], separator: Content = ", "): Content {
  return descriptions.length > 0 && markup`<dt>${term}</dt><dd>${joined(descriptions, separator)}</dd>\n`;
}

class Writer {
  constructor(
    private readonly map: TopicMap,
    private readonly addressOf: (topic: Topic) => string,
    private readonly illustrate: Illustrator,
  ) {}

  readonly link = (topic: Topic): Markup => markup`<a href="${this.addressOf(topic)}">${topic.name}</a>`;

  details(topic: Topic, siblings: readonly Topic[]): Markup {
    const { map, link } = this;
    const relations = [...Map.groupBy(map.relationsOf(topic), ({ verb }) => verb)];
    const occurrences = [...Map.groupBy(map.occurrencesOf(topic), ({ subtopic }) => subtopic)];
    const drawing = this.illustrate(topic);
    return markup`<dl>${[
      entry("Topics of this type", map.membersOf(topic.name).map(link)),
      relations.map(([verb, all]) => entry(verb, all.map(({ other }) => link(other)))),
      occurrences.map(([subtopic, all]) => entry(subtopic || "See", all.map(locatorMarkup), markup`<br>`)),
      entry(`Also of type ${topic.type}`, siblings.map(link)),
    ]}</dl>${
      drawing !== undefined && markup`<figure>${new Markup(drawing.slice(drawing.indexOf("<svg")))}</figure>`
    }`;
  }

  sentences(associations: readonly Association[]): Markup {
    const items = associations.map(({ from, forward, to }) =>
      markup`<li>${this.link(from)} <span class="soft">${forward}</span> ${this.link(to)}</li>\n`
    );
    return markup`<ul>${items}</ul>`;
  }
}

function typeBadge({ type }: Topic): Content {
  return type !== UNTYPED && markup`<span class="badge note">${type}</span>`;
}

function card(content: Content): Markup {
  return markup`<div class="card">${content}</div>\n`;
}

export function ontologyPage(map: TopicMap, settings: PageSettings, illustrate: Illustrator): string {
  const { query_engine: engine } = settings;
  const anchor = ({ name, type }: Topic) => `${map.idOf(type)}-${map.idOf(name)}`;
  const addressOf = (topic: Topic) =>
    engine === undefined ? `#${anchor(topic)}` : queryAddress(engine, qualifiedName(topic));
  const writer = new Writer(map, addressOf, illustrate);
  const types = map.types().map((type) => entry(type, map.membersOf(type).map(writer.link)));
  const associations = [
    ...Map.groupBy(map.associations, ({ forward, backward }) => `${forward} / ${backward}`),
  ]
    .sort(([a], [b]) => alphabetically(a, b)).map(([names, all]) => entry(names, [writer.sentences(all)]));
  const topics = map.sortedTopics().map((topic) =>
    markup`<article class="card" id="${anchor(topic)}"><h3><span>${topic.name}</span>${typeBadge(topic)}</h3>
<p class="soft">${topic.longName}</p>${writer.details(topic, [])}</article>\n`
  );
  const subtitle = [
    counted(map.topics.length, "topic"),
    counted(map.associations.length, "association"),
    counted(map.occurrences.length, "occurrence"),
  ].join(", ");
  const body = markup`<h2>Types</h2>${card(markup`<dl>${types}</dl>`)}
<h2>Associations</h2>${card(markup`<dl>${associations}</dl>`)}
<h2>Topics</h2><div class="grid">${topics}</div>`;
  return renderPage({ title: "Topic map", subtitle, body, style: STYLE }, settings);
}

function contentOf(map: TopicMap, { text: title }: Question, answer: Answer, writer: Writer): Page {
  switch (answer.kind) {
    case "topic": {
      const { topic } = answer;
      const body = card(writer.details(topic, map.siblingsOf(topic)));
      return { title: topic.name, subtitle: [typeBadge(topic), " ", topic.longName], body };
    }
    case "choice": {
      const items = answer.topics.map((topic) =>
        markup`<li>${writer.link(topic)} ${typeBadge(topic)} ${topic.longName}</li>\n`
      );
      return { title, subtitle: "Several topics match", body: card(markup`<ul>${items}</ul>`) };
    }
    case "associations":
      return {
        title,
        subtitle: "Associations that match",
        body: card(writer.sentences(answer.associations)),
      };
    case "nothing":
      return { title, subtitle: "Topic not found", body: "" };
  }
}

export function answerPage(
  map: TopicMap,
  question: Question,
  answer: Answer,
  settings: PageSettings,
  illustrate: Illustrator,
): string {
  const writer = new Writer(
    map,
    (topic) => queryAddress(settings.query_engine ?? "", qualifiedName(topic)),
    illustrate,
  );
  return renderPage({ ...contentOf(map, question, answer, writer), style: STYLE }, settings);
}
