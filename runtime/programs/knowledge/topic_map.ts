/** Topics, the associations between them, and the places where they occur. */
import { canonify } from "../../base/canonify.ts";
import { addIfNew } from "../../base/sets.ts";
import { type Representation, UNTYPED } from "../../promises/knowledge/knowledge.ts";

export interface Topic {
  readonly name: string;
  readonly type: string;
  longName?: string;
}

export interface Association {
  readonly from: Topic;
  readonly forward: string;
  readonly backward: string;
  readonly to: Topic;
}

export interface Occurrence {
  readonly topicName: string;
  readonly locator: string;
  readonly representation: Representation;
  /** Empty when it is about the topic as a whole. */
  readonly subtopic: string;
}

/** An association as one of its two topics sees it. */
export interface Relation {
  readonly verb: string;
  readonly other: Topic;
  readonly association: Association;
}

/** Leaves room in a file name for a number and an extension. */
const LONGEST_ID = 200;

export function qualifiedName({ name, type }: Topic): string {
  return `${type}::${name}`;
}

export function fullName({ name, longName }: Topic): string {
  return longName === undefined ? name : `${longName} (${name})`;
}

export function alphabetically(a: string, b: string): number {
  const [x, y] = a.toLowerCase() === b.toLowerCase() ? [a, b] : [a.toLowerCase(), b.toLowerCase()];
  return Number(x > y) - Number(x < y);
}

function byName(a: Topic, b: Topic): number {
  return alphabetically(a.name, b.name) || alphabetically(a.type, b.type);
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (lists.get(key)?.push(item) === undefined) lists.set(key, [item]);
}

export class TopicMap {
  readonly topics: Topic[] = [];
  readonly associations: Association[] = [];
  readonly occurrences: Occurrence[] = [];
  private readonly topicsByName = new Map<string, Topic[]>();
  private readonly topicsByType = new Map<string, Topic[]>();
  private readonly relations = new Map<Topic, Relation[]>();
  private readonly occurrencesByName = new Map<string, Occurrence[]>();
  private readonly stated = new Set<string>();
  private readonly ids = new Map<string, string>();
  private readonly namesById = new Map<string, string>();

  /** Gives the one topic of this name and type, adding it if it is new. */
  topic(name: string, type: string): Topic {
    const known = this.named(name).find((topic) => topic.type === type);
    if (known) return known;
    const topic = { name, type };
    this.topics.push(topic);
    append(this.topicsByName, name, topic);
    append(this.topicsByType, canonify(type), topic);
    this.idOf(name);
    return topic;
  }

  associate(association: Association): void {
    const { from, forward, backward, to } = association;
    if (!this.isNew("association", qualifiedName(from), forward, qualifiedName(to))) return;
    this.associations.push(association);
    append(this.relations, from, { verb: forward, other: to, association });
    if (to !== from) append(this.relations, to, { verb: backward, other: from, association });
  }

  addOccurrence(occurrence: Occurrence): void {
    const { topicName, locator, representation, subtopic } = occurrence;
    if (!this.isNew("occurrence", topicName, locator, representation, subtopic)) return;
    this.occurrences.push(occurrence);
    append(this.occurrencesByName, topicName, occurrence);
  }

  /** The canonical name; with a number after it if another name had that first. */
  idOf(name: string): string {
    let id = this.ids.get(name);
    if (id !== undefined) return id;
    const canonical = id = canonify(name).slice(0, LONGEST_ID) || "_";
    for (let number = 2; this.namesById.has(id); number++) id = `${canonical}_${number}`;
    this.ids.set(name, id);
    this.namesById.set(id, name);
    return id;
  }

  named(name: string): readonly Topic[] {
    return this.topicsByName.get(name) ?? [];
  }

  /** By name, or else by canonical name. */
  knownAs(text: string): readonly Topic[] {
    return this.topicsByName.get(text) ?? this.named(this.namesById.get(text) ?? text);
  }

  /** Sorted, as are all the lists below. */
  types(): string[] {
    return [...new Set(this.topics.map(({ type }) => type))].sort(alphabetically);
  }

  sortedTopics(): Topic[] {
    return this.topics.toSorted(byName);
  }

  /** The topics whose type is `name`. */
  membersOf(name: string): Topic[] {
    return this.topicsByType.get(canonify(name))?.toSorted(byName) ?? [];
  }

  siblingsOf(topic: Topic): Topic[] {
    return topic.type === UNTYPED ? [] : this.membersOf(topic.type).filter((other) => other !== topic);
  }

  relationsOf(topic: Topic): Relation[] {
    return this.relations.get(topic)?.toSorted((a, b) =>
      alphabetically(a.verb, b.verb) || byName(a.other, b.other)
    ) ?? [];
  }

  occurrencesOf({ name }: Topic): Occurrence[] {
    return this.occurrencesByName.get(name)
      ?.toSorted((a, b) => alphabetically(a.subtopic, b.subtopic) || alphabetically(a.locator, b.locator)) ??
      [];
  }

  private isNew(...parts: string[]): boolean {
    return addIfNew(this.stated, parts.join("\0"));
  }
}
