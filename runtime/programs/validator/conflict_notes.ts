/** Notes on constructs that mean one thing in the 3.0 manual and another in CFEngine 3.21. */
import type { HostContext } from "../../evaluator/host_context.ts";
import { policyMemory } from "../../evaluator/policy_memory.ts";
import type { Diagnostic } from "../../language/diagnostics.ts";
import type { Policy } from "../../language/policy.ts";
import { type DifferenceName, DIFFERENCES, meaningUnder, type ReleaseName } from "../../language/releases.ts";
import {
  asReference,
  type Block,
  type Body,
  type Expression,
  type PromiseNode,
  type Span,
  valueOf,
} from "../../language/syntax_tree.ts";
import { forEachAssignment, promisesOf, subexpressions } from "../../language/walk.ts";

type Use = readonly [DifferenceName, Block, Span];

const HOST_LISTS = new Set(["allowconnects", "allowallconnects", "denyconnects", "trustkeysfrom"]);
const FUNCTIONS = new Map<string, DifferenceName>([["on", "onCountsFrom"], [
  "changedbefore",
  "changedBeforeMeansOlder",
]]);
const BARE_SYS_NAME = /\$[({](host|fqhost|uqhost|allclasses|ipv4(?:_\d)?)[[)}]/;

function bodyOf(policy: Policy, promise: PromiseNode, type: string): Body | undefined {
  const value = valueOf(promise, type);
  const reference = value && asReference(value);
  return reference && policy.findBody(type, reference.name.text, promise.section.bundle.namespace);
}

function maySet(body: Body | undefined, attribute: string): boolean {
  return body !== undefined && (valueOf(body, attribute) ?? valueOf(body, "inherit_from")) !== undefined;
}

function textOf(value: Expression | undefined): string {
  return value?.kind === "scalar" ? value.text : "";
}

function hasShellSyntax(command: string): boolean {
  return /[|<>;&`]/.test(command.replace(/"[^"]*"|'[^']*'/g, ""));
}

function definesLocally({ section: { bundle } }: PromiseNode, name: string): boolean {
  return bundle.parameters.includes(name) ||
    bundle.sections.some(({ type, promises }) =>
      type.text === "vars" && promises.some(({ promiser }) => promiser.text.split("[")[0] === name)
    );
}

function isShadowedAccess(promise: PromiseNode): boolean {
  const earlier = promise.section.promises.slice(0, promise.section.promises.indexOf(promise));
  return earlier.some(({ promiser }) => promise.promiser.text.startsWith(promiser.text.replace(/\/?$/, "/")));
}

function findInPromise(
  policy: Policy,
  promise: PromiseNode,
  found: (conflict: DifferenceName) => void,
): void {
  const { promiser, section: { type } } = promise;
  if (type.text === "commands" && hasShellSyntax(`${promiser.text} ${textOf(valueOf(promise, "args"))}`)) {
    if (!maySet(bodyOf(policy, promise, "contain"), "useshell")) found("shellByDefault");
  }
  if (type.text === "files") {
    const [perms, rename] = [bodyOf(policy, promise, "perms"), bodyOf(policy, promise, "rename")];
    const reachesDirectories = promiser.text.endsWith("/.") || valueOf(promise, "depth_search");
    if (reachesDirectories && perms && valueOf(perms, "mode") && !maySet(perms, "rxdirs")) {
      found("rxdirsByDefault");
    }
    if (rename && valueOf(rename, "disable") && !maySet(rename, "disable_mode")) found("defaultModes");
    if (promiser.text.endsWith("/.") && valueOf(promise, "create") && !perms) found("defaultModes");
  }
  if (type.text === "access" && isShadowedAccess(promise)) found("firstAccessRuleDecides");
  const lookForBareName = (text: string) => {
    const bare = BARE_SYS_NAME.exec(text)?.[1];
    if (bare !== undefined && !definesLocally(promise, bare)) found("bareSysNames");
  };
  lookForBareName(promiser.text);
  promise.assignments.forEach(({ value }) => lookForBareName(textOf(value)));
}

function uses(policy: Policy): Use[] {
  const found: Use[] = [];
  promisesOf(policy).forEach((promise) =>
    findInPromise(
      policy,
      promise,
      (conflict) => found.push([conflict, promise.section.bundle, promise.promiser]),
    )
  );
  forEachAssignment(policy, ({ name, value }, block) => {
    if (name.text === "linkcopy_patterns" || name.text === "copylink_patterns") {
      found.push(["copiesLinksMatching", block, name]);
    }
    if (value.kind === "scalar") return;
    const items = value.kind === "list" ? value.items : [];
    if (name.text === "signals" && items.length > 1) found.push(["stopsAtFirstSignal", block, name]);
    if (HOST_LISTS.has(name.text) && items.some((item) => /^[^$@]*[g-z]{2}/.test(textOf(item)))) {
      found.push(["hostListsTakePatterns", block, name]);
    }
    subexpressions(value).forEach((call) => {
      if (call.kind !== "call") return;
      const conflict = FUNCTIONS.get(call.name.text);
      if (conflict) found.push([conflict, block, call.name]);
    });
  });
  return found;
}

/** For each conflict, its first use and how many there are. */
function tally(policy: Policy): { conflict: DifferenceName; fileIndex: number; span: Span; count: number }[] {
  return [...Map.groupBy(uses(policy), ([conflict]) => conflict).values()].map((all) => {
    const [conflict, { file }, { start, end }] = all[0];
    const fileIndex = policy.files.findIndex(({ source }) => source === file);
    return { conflict, fileIndex, span: { start, end }, count: all.length };
  });
}

function wording(conflict: DifferenceName, release: ReleaseName): string {
  return meaningUnder(DIFFERENCES[conflict], release)[1];
}

/** One note for each conflict, at its first use; none once the policy has said which meaning it wants. */
export function conflictNotes(context: HostContext): Diagnostic[] {
  const { policy, release } = context;
  if (release.name !== undefined) return [];
  const memory = context.service(policyMemory);
  return memory.recall(memory.whole("conflicts"), () => tally(policy)).map((
    { conflict, fileIndex, span, count },
  ) => ({
    severity: "note",
    code: "compatibility",
    file: policy.files[fileIndex].source,
    span,
    message:
      `${wording(conflict, "3.21")}, as in CFEngine 3.21; in the 3.0 manual ${wording(conflict, "3.0")}` +
      (count > 1 ? ` (${count} places)` : ""),
    hint: 'set compatibility => "3.21" or "3.0" in common control',
  }));
}
