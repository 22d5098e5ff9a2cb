/** The promises of server bundles. Keeping one only notes it down; cf-serverd makes its rules from the notes. */
import { definePromiseType } from "../../evaluator/promise_type.ts";
import { body, ENTERPRISE_ONLY, flag, oneOf, RANGES, text, textList } from "../../language/kinds.ts";
import { type Attrs, defineBody } from "../../language/schema.ts";
import type { PromiseNode } from "../../language/syntax_tree.ts";

const enterpriseFilter = textList("Regexes that select reports.", {
  ...ENTERPRISE_ONLY,
  range: RANGES.anything,
});

const reportDataSelect = defineBody({
  name: "report_data_select",
  doc: "Which reports a hub of CFEngine Enterprise may collect.",
  attributes: {
    metatags_include: enterpriseFilter,
    metatags_exclude: enterpriseFilter,
    monitoring_include: enterpriseFilter,
    monitoring_exclude: enterpriseFilter,
    promise_handle_include: enterpriseFilter,
    promise_handle_exclude: enterpriseFilter,
  },
});

const ACCESS_ATTRIBUTES = {
  admit: textList(
    "Hosts that are admitted: address patterns, host names, `.domain` suffixes or key digests.",
  ),
  admit_ips: textList("Address patterns of hosts that are admitted."),
  admit_hostnames: textList("Names, `.domain` suffixes or regexes of the names of hosts that are admitted."),
  admit_keys: textList("Key digests of hosts that are admitted."),
  deny: textList("Hosts that are refused even if admitted, written as in `admit`."),
  deny_ips: textList("Address patterns of hosts that are refused."),
  deny_hostnames: textList("Names, `.domain` suffixes or regexes of the names of hosts that are refused."),
  deny_keys: textList("Key digests of hosts that are refused."),
  ifencrypted: flag(
    "Marks the files for `logencryptedtransfers`. Every connection is encrypted in any case.",
  ),
  maproot: textList(
    'The only hosts whose root may read other users\' private files here; "true" is all that are admitted.',
    { acceptsScalar: true },
  ),
  report_data_select: body(reportDataSelect, reportDataSelect.doc, ENTERPRISE_ONLY),
  resource_type: oneOf(
    ["path", "literal", "context", "query", "variable", "bundle"],
    "What the promiser is: a path (the default), a value served under the promise's handle, a regex of " +
      "persistent classes, or a regex of bundles that cf-runagent may ask for. The other two are for Enterprise.",
  ),
  shortcut: text("A name that stands for this path at the start of a relative path in a request."),
};

export interface AccessPromise {
  readonly node: PromiseNode;
  readonly promiser: string;
  readonly handle: string | undefined;
  readonly attrs: Attrs<typeof ACCESS_ATTRIBUTES>;
}

export interface RolePromise {
  readonly node: PromiseNode;
  readonly promiser: string;
  readonly users: readonly string[];
}

/** Services of the context, in the order written. */
export const accessPromises = (): AccessPromise[] => [];
export const rolePromises = (): RolePromise[] => [];

export const access = definePromiseType({
  name: "access",
  doc: "Says which hosts may have a file, a tree or another resource. What no promise admits is denied.",
  repetition: "once-per-call",
  attributes: ACCESS_ATTRIBUTES,
  check({ node, promiser, attrs, common: { handle } }, context) {
    context.service(accessPromises).push({ node, promiser, handle, attrs });
  },
});

export const roles = definePromiseType({
  name: "roles",
  doc: "Says which users may define the classes that the promiser, a regex, matches, through cf-runagent.",
  repetition: "once-per-call",
  attributes: { authorize: textList("The users, by the exact names under which their keys are trusted.") },
  check({ node, promiser, attrs }, context) {
    context.service(rolePromises).push({ node, promiser, users: attrs.authorize ?? [] });
  },
});
