/** Functions that ask about bundles. */
import { Failure } from "../base/errors.ts";
import { toJson } from "../base/json.ts";
import type { Frame } from "../evaluator/frames.ts";
import { defineFunction, type FunctionContext } from "../evaluator/function_definition.ts";
import { qualifiedName, qualify } from "../language/policy.ts";
import { bundleJson } from "../language/policy_output.ts";
import type { Release } from "../language/releases.ts";
import { type Bundle, valueOf } from "../language/syntax_tree.ts";
import { Data, itemsOf } from "../language/values.ts";
import { scopeAsJson, scopeName } from "../evaluator/datastate.ts";
import { anyText, identifier } from "./parameters.ts";
import { tagFilter, tagValues } from "./tag_filter.ts";

function tagsOf(context: FunctionContext, bundle: Bundle): readonly string[] {
  const tags = context.variables.find(bundle.namespace, `${bundle.name.text}_meta`)?.get("tags");
  return tags ? itemsOf(tags.value) : [];
}

/** They are known before the bundle's meta promises have been evaluated. */
function writtenTags(context: FunctionContext, bundle: Bundle): readonly string[] | undefined {
  const promise = bundle.sections.filter(({ type }) => type.text === "meta").flatMap(({ promises }) =>
    promises
  )
    .find(({ promiser }) => promiser.text === "tags");
  const list = promise && valueOf(promise, "slist");
  if (!list) return undefined;
  const isPlain = list.kind === "list" &&
    list.items.every((item) => item.kind === "scalar" && !/[$@][({]/.test(item.text));
  return isPlain
    ? list.items.flatMap((item) => item.kind === "scalar" ? item.text : [])
    : tagsOf(context, bundle);
}

/** What 3.21 has on its stack for a call of a bundle. The innermost promise is not yet iterating. */
function stackEntries({ bundle, promise }: Frame, isInnermost: boolean, release: Release): object[] {
  if (!bundle) return [];
  const entry = { type: "bundle", bundle: bundleJson(bundle, release) };
  if (!promise) return [entry];
  const { section, promiser, guard } = promise.node;
  const promise_type = section.type.text;
  const comment = valueOf(promise.node, "comment");
  return [entry, { type: "promise_type", promise_type }, {
    type: "promise",
    promise_type,
    promiser: promiser.text,
    promise_classes: guard?.text ?? "any",
    promise_comment: comment?.kind === "scalar" ? comment.text : "",
  }, ...isInnermost ? [] : [{ type: "iteration" }]];
}

export const BUNDLE_QUERY_FUNCTIONS = {
  bundlesmatching: defineFunction({
    doc:
      "The full names, `namespace:name`, of the bundles whose name and meta `tags` match, last defined first.",
    category: "data",
    params: [anyText("A regex that must match the full name in full.")],
    rest: anyText("Regexes, each of which must match a tag in full."),
    returns: "slist",
    effects: "none",
    examples: [['bundlesmatching(".*:main")', ["default:main"]]],
    run([pattern], context, tagPatterns) {
      const filters = [tagFilter([pattern]), ...tagPatterns.map((tag) => tagFilter([pattern, tag]))];
      return context.policy.bundles
        .filter((bundle) =>
          filters.every((selects) => selects(qualifiedName(bundle), tagsOf(context, bundle)))
        )
        .map(qualifiedName).reverse();
    },
  }),
  getbundlemetatags: defineFunction({
    since: "3.27",
    doc: "The meta `tags` of a bundle; no result if it has none.",
    category: "utils",
    params: [identifier("The bundle, with its namespace if that is another.")],
    rest: anyText("A key, to get only the values of the tags written `key=value`."),
    returns: "slist",
    effects: "none",
    run([name], context, [key]) {
      const wanted = qualify(name, context.namespace);
      const bundle = context.policy.bundles.find((bundle) => qualifiedName(bundle) === wanted);
      // While the policy loads, its file may be yet to come.
      if (!bundle && context.frame.pass > 0) throw new Failure(`there is no bundle '${wanted}'`);
      const tags = bundle && writtenTags(context, bundle);
      return tags && tagValues(tags, key);
    },
  }),
  bundlestate: defineFunction({
    doc: "The variables of a bundle, by name; no result if it has none.",
    category: "utils",
    params: [identifier("The bundle, with its namespace unless that is the default.")],
    returns: "data",
    effects: "none",
    examples: [['nth(bundlestate("const"), "dirsep")', "/"]],
    run([bundle], context) {
      const scope = context.variables.scopes().find((scope) => scopeName(scope) === bundle);
      return scope?.variables.size ? new Data(scopeAsJson(scope)) : undefined;
    },
  }),
  callstack_callers: defineFunction({
    doc: "An array of the bundles and promises that led to this call, outermost first.",
    category: "internal",
    params: [],
    returns: "data",
    effects: "none",
    examples: [['maparray("$(this.k)", callstack_callers())', ["0", "1", "2"]]],
    run(_, { frames, frame: innermost, release }) {
      const entries = frames.flatMap((frame) => stackEntries(frame, frame === innermost, release));
      return new Data(
        toJson(entries.map((entry, depth) => ({ ...entry, depth, frame: entries.length - depth }))),
      );
    },
  }),
  callstack_promisers: defineFunction({
    doc: "The promisers of the methods promises that led to this bundle, outermost first.",
    category: "internal",
    params: [],
    returns: "slist",
    effects: "none",
    examples: [["callstack_promisers()", []]],
    run: (_, { frames }) =>
      frames.flatMap(({ promise }) =>
        promise?.node.section.type.text === "methods" ? [promise.node.promiser.text] : []
      ),
  }),
};
