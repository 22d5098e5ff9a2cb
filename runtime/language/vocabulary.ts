import { Catalogue } from "../base/catalogue.ts";
import type { Policy } from "./policy.ts";
import type { ReleaseName } from "./releases.ts";
import type { Attributes, BodyType, Kind, Origin, SyntaxType } from "./schema.ts";
import type { Expression, PromiseNode } from "./syntax_tree.ts";

/** For each type of bundle, its promise types in the order of evaluation. */
export const BUNDLE_TYPES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    agent: [
      "interfaces",
      "users",
      "files",
      "packages",
      "guest_environments",
      "methods",
      "processes",
      "services",
      "commands",
      "storage",
      "databases",
    ],
    common: [],
    edit_line: ["delete_lines", "field_edits", "insert_lines", "replace_patterns"],
    edit_xml: [
      "build_xpath",
      "delete_tree",
      "insert_tree",
      "delete_attribute",
      "set_attribute",
      "delete_text",
      "set_text",
      "insert_text",
    ],
    server: ["roles", "access"],
    monitor: ["measurements"],
    knowledge: ["topics", "occurrences"],
  }).map(([type, own]) => [type, ["meta", "vars", "defaults", "classes", ...own, "reports"]]),
);

/** A promise before expansion, with aliases replaced by the declared names. */
export interface WrittenPromise {
  readonly promiser: string;
  readonly attributes: ReadonlyMap<string, Expression>;
}

export interface PromiseSchema<A extends Attributes = Attributes> {
  readonly name: string;
  readonly doc: string;
  readonly origin?: Origin;
  readonly attributes: A;
  /** A custom promise type takes any attribute; they arrive unconverted. */
  readonly takesAnyAttribute?: boolean;
  /** The promiser is a name, which `sensitive` does not hide; any other may be the content itself. */
  readonly promiserIsName?: boolean;
  /** The guard is not a class expression but a label, which the promise reads from `node.guard`. */
  readonly guardIsLabel?: boolean;
  /** Yields what is wrong with the promise as it is written. It must not look at the host. */
  validate?(promise: WrittenPromise): Iterable<string>;
  /** The same once every file is loaded, for what depends on the bodies that the promise names. */
  validateWithBodies?(promise: PromiseNode, policy: Policy): Iterable<string>;
}

export interface Parameter<T = unknown> extends Kind<T> {
  readonly optional?: boolean;
  /** A list, array or container, given by name, as inline JSON or by another function. */
  readonly collects?: boolean;
  /** The function evaluates the argument itself, once it has set variables such as `$(this.k)`. */
  readonly isTemplate?: boolean;
  /** Of a template: the variables of `this` that the function sets for each item. */
  readonly fills?: readonly string[];
  /** The function looks the name of the collection up itself. */
  readonly keepsName?: boolean;
  /** The call has no result when the collection turns out to be a single value. */
  readonly needsContainer?: boolean;
}

export interface FunctionSchema {
  readonly doc: string;
  readonly category: "data" | "io" | "communication" | "files" | "utils" | "system" | "internal";
  readonly params: readonly Parameter[];
  /** The kind of any number of further arguments. */
  readonly rest?: Parameter;
  readonly returns: SyntaxType;
  /** Its result for the same arguments is kept for the run. */
  readonly cached?: boolean;
  readonly deprecated?: boolean;
  /** The release that brought it, if that is later than 3.21. */
  readonly since?: ReleaseName;
}

/** All that policy may use. The language and the evaluator are handed it, and import none of it. */
export interface Vocabulary {
  readonly commonAttributes: Attributes;
  readonly promiseTypes: Catalogue<PromiseSchema>;
  readonly controlBodies: Catalogue<BodyType>;
  readonly functions: Catalogue<FunctionSchema>;
}

function bodyCatalogue({ commonAttributes, promiseTypes }: Vocabulary): Catalogue<BodyType> {
  const found = new Map<string, BodyType>();
  const unread = [...promiseTypes.keys()];
  const read = (attributes: Attributes) =>
    Object.values(attributes).forEach(({ body }) =>
      body && !found.has(body.name) && found.set(body.name, body)
    );
  const readUntil = (wanted?: string) => {
    while (unread.length > 0 && !(wanted && found.has(wanted))) {
      read(promiseTypes.get(unread.shift()!)!.attributes);
    }
    return found;
  };
  read(commonAttributes);
  return new Catalogue(() => readUntil().keys(), (wanted) => readUntil(wanted).get(wanted));
}

const bodyTypesByVocabulary = new WeakMap<Vocabulary, Catalogue<BodyType>>();

/** The body types that promises refer to, by name. Finding one loads only the promise types before its own. */
export function bodyTypesOf(vocabulary: Vocabulary): Catalogue<BodyType> {
  let types = bodyTypesByVocabulary.get(vocabulary);
  if (!types) bodyTypesByVocabulary.set(vocabulary, types = bodyCatalogue(vocabulary));
  return types;
}
