/** Warnings about variables and classes that nothing in the policy, and nothing on this host, defines. */
import { classSyntaxError } from "../../../wasm-core/classes.ts";
import { addIfNew } from "../../base/sets.ts";
import { didYouMean } from "../../base/suggest.ts";
import type { Evaluation } from "../../evaluator/evaluation.ts";
import { collectReferences } from "../../evaluator/outline.ts";
import { ClassSources } from "../../language/class_sources.ts";
import { type Diagnostic, Findings } from "../../language/diagnostics.ts";
import {
  type Block,
  type Body,
  type Bundle,
  DEFAULT_NAMESPACE,
  type PromiseNode,
  type Scalar,
  type Word,
} from "../../language/syntax_tree.ts";
import { hasReference, listReferenceIn } from "../../language/template.ts";
import { parseVariableName, type VariableName } from "../../language/variable_name.ts";
import { promisesOf, subexpressions } from "../../language/walk.ts";

/** These get their variables while the agent runs. */
const RUN_TIME_SCOPES = new Set(["this", "match", "edit", "mon"]);
const THIS_NAMES = new Set([
  "this",
  "with",
  "promiser",
  "handle",
  "bundle",
  "namespace",
  "promise_filename",
  "promise_dirname",
  "promise_linenumber",
]);
const CLASS_TESTS = new Set(["if", "ifvarclass", "unless", "expression", "not", "and", "or", "xor"]);

/** Hard classes of other times, systems and programs. */
const HARD_ELSEWHERE = new RegExp(
  "^(?:(?:GMT_)?(?:Yr\\d+|Lcycle_\\d|Day\\d+|Hr\\d+(?:_Q\\d)?|Min\\d+(?:_\\d+)?|Q\\d|(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day|" +
    "Night|Morning|Afternoon|Evening|" +
    "January|February|March|April|May|June|July|August|September|October|November|December)|" +
    "(?:linux|windows|solaris|sunos|aix|hpux|darwin|\\w+bsd|debian|ubuntu|redhat|rhel|centos|fedora|suse|sles|opensuse|rocky|" +
    "almalinux|alpine|alpinelinux|amazon_linux|oracle|gentoo|archlinux|cfengine|enterprise|ipv4|net_iface|mac|\\d+)(?:_\\w+)?|" +
    "agent|server|executor|monitor|runagent|common|systemd|policy_server|am_policy_hub|\\w+_mode|opt_\\w+|from_cfexecd|" +
    "scheduled_run|failsafe_fallback|true|false)$",
);

/** Those of its parameters and promises, and any word that a function or `useresult` might fill as an array. */
function namesDefinedIn(bundle: Bundle): Set<string> | "any" {
  const names = new Set(bundle.parameters);
  for (const { type, promises } of bundle.sections) {
    for (const { promiser, assignments } of promises) {
      if (type.text === "vars" || type.text === "defaults") {
        const [base] = promiser.text.split("[");
        if (hasReference(base)) return "any";
        names.add(base);
      }
      for (const { name, value } of assignments) {
        if (name.text === "useresult" && value.kind === "scalar") names.add(value.text);
        for (const call of subexpressions(value)) {
          if (call.kind !== "call" || !/array|regextract|getfields|selectservers/.test(call.name.text)) {
            continue;
          }
          for (const arg of call.args) if (arg.kind === "scalar") names.add(arg.text);
        }
      }
    }
  }
  return names;
}

class NameChecker {
  private readonly namesByBundle = new Map<Bundle, Set<string> | "any">();
  private readonly classSources: ClassSources;
  private readonly seenGuards = new Set<Word>();
  readonly diagnostics: Diagnostic[] = [];

  constructor(private readonly context: Evaluation) {
    this.classSources = new ClassSources(context.policy);
  }

  promise({ promiser, guard, assignments, section }: PromiseNode): void {
    const { bundle } = section;
    const guardIsLabel = this.context.language.promiseTypes.get(section.type.text)?.guardIsLabel;
    if (guard && !guardIsLabel) this.guard(guard, bundle);
    this.variables(promiser, bundle);
    for (const { name, value } of assignments) {
      for (const inner of subexpressions(value)) if (inner.kind === "scalar") this.variables(inner, bundle);
      if (!CLASS_TESTS.has(name.text)) continue;
      for (const test of value.kind === "list" ? value.items : [value]) {
        if (test.kind === "scalar") this.classes(test, bundle);
      }
    }
  }

  body(body: Body): void {
    for (const { guard, value } of body.assignments) {
      if (guard) this.guard(guard, body);
      for (const inner of subexpressions(value)) if (inner.kind === "scalar") this.variables(inner, body);
    }
  }

  private guard(guard: Word, block: Bundle | Body): void {
    if (!addIfNew(this.seenGuards, guard)) return;
    this.classes(guard, block);
    this.variables({ ...guard, kind: "scalar", form: "quoted" }, block);
  }

  private classes(expression: Word, bundle: Block): void {
    if (hasReference(expression.text) || classSyntaxError(expression.text)) return;
    const { classes } = this.context;
    for (const key of classes.namesIn(expression.text)) {
      const isKnown = classes.find(key) || classes.find(`${bundle.namespace}:${key}`) ||
        HARD_ELSEWHERE.test(key);
      if (isKnown || this.classSources.of(key).length > 0) continue;
      const hint = didYouMean(key, classes.visible().map(({ name }) => name));
      new Findings(bundle.file, this.diagnostics).add(
        "warning",
        "undefined-class",
        expression,
        `nothing defines the class '${key}'`,
        hint,
      );
    }
  }

  private variables(scalar: Scalar, bundle: Bundle | Body): void {
    const list = listReferenceIn(scalar.text);
    const names = collectReferences(scalar).flatMap(({ name }) => name ?? []);
    if (list !== undefined && !hasReference(list)) names.push(parseVariableName(list));
    for (const name of names) {
      const known = this.knownNames(name, bundle);
      if (known === "any" || known.has(name.base)) continue;
      new Findings(bundle.file, this.diagnostics)
        .add(
          "warning",
          "undefined-variable",
          scalar,
          `nothing defines the variable '${name.text}'`,
          didYouMean(name.base, known),
        );
    }
  }

  private knownNames(name: VariableName, from: Bundle | Body): ReadonlySet<string> | "any" {
    if (name.scope === undefined ? THIS_NAMES.has(name.base) : RUN_TIME_SCOPES.has(name.scope)) return "any";
    // A body sees the variables of whichever bundle uses it.
    if (name.scope === undefined && from.kind !== "bundle") return "any";
    const { policy, variables } = this.context;
    const namespace = name.namespace ?? from.namespace;
    const scope = name.scope ?? from.name.text;
    const bundle = name.scope === undefined && from.kind === "bundle"
      ? from
      : policy.findBundle(scope, namespace, ["common", "agent"]);
    if (bundle && !this.namesByBundle.has(bundle)) this.namesByBundle.set(bundle, namesDefinedIn(bundle));
    const written = bundle && this.namesByBundle.get(bundle);
    if (written === "any" || written?.has(name.base)) return "any";
    const evaluated = variables.find(namespace, scope) ??
      (name.namespace ? undefined : variables.find(DEFAULT_NAMESPACE, scope));
    return new Set([
      ...written ?? [],
      ...[...evaluated?.variables.keys() ?? []].map((key) => key.split("[")[0]),
    ]);
  }
}

export function findUndefinedNames(context: Evaluation): Diagnostic[] {
  const checker = new NameChecker(context);
  for (const promise of promisesOf(context.policy)) checker.promise(promise);
  for (const body of context.policy.bodies) checker.body(body);
  return checker.diagnostics;
}
