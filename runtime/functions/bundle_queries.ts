/** Functions that ask about bundles. */
import type { Context } from "../evaluator/context.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { qualifiedName, qualify } from "../language/policy.ts";
import type { Bundle } from "../language/syntax_tree.ts";
import { Data, itemsOf } from "../language/values.ts";
import { scopeAsJson } from "./datastate.ts";
import { anyText, identifier } from "./parameters.ts";
import { tagFilter } from "./tag_filter.ts";

function tagsOf(context: Context, bundle: Bundle): readonly string[] {
  const tags = context.variables.find(bundle.namespace, `${bundle.name.text}_meta`)?.get("tags");
  return tags ? itemsOf(tags.value) : [];
}

export const BUNDLE_QUERY_FUNCTIONS = {
  bundlesmatching: defineFunction({
    doc: "The full names, `namespace:name`, of the bundles whose name and meta `tags` match.",
    category: "data",
    params: [anyText("A regex that must match the full name in full.")],
    rest: anyText("Regexes, one of which must match a tag in full."),
    returns: "slist",
    effects: "none",
    examples: [['bundlesmatching(".*:main")', ["default:main"]]],
    run([pattern], context, tagPatterns) {
      const selects = tagFilter([pattern, ...tagPatterns]);
      return context.policy.bundles
        .filter((bundle) => selects(qualifiedName(bundle), tagsOf(context, bundle)))
        .map(qualifiedName);
    },
  }),
  bundlestate: defineFunction({
    doc: "The variables of a bundle, by name.",
    category: "utils",
    params: [identifier("The bundle.")],
    returns: "data",
    effects: "none",
    examples: [['nth(bundlestate("const"), "dirsep")', "/"]],
    run([bundle], context) {
      const [namespace, name] = qualify(bundle, context.namespace).split(":");
      const scope = context.variables.find(namespace, name);
      return new Data(scope ? scopeAsJson(scope) : new Map());
    },
  }),
};
