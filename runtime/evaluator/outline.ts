/** What can be worked out about a promise before its variables are expanded. */
import { compact, NO_ITEMS } from "../base/compact.ts";
import { Failure } from "../base/errors.ts";
import { promiseAttribute } from "../language/check/file.ts";
import type { Kind } from "../language/schema.ts";
import { asReference, type Expression, type PromiseNode } from "../language/syntax_tree.ts";
import { hasReference, parseTemplate, type Reference, type Template } from "../language/template.ts";
import type { Vocabulary } from "../language/vocabulary.ts";
import { BodyWriter, type Setting } from "./bodies.ts";
import { guardHolds } from "./conditions.ts";
import type { Evaluation } from "./evaluation.ts";
import { expand } from "./expansion.ts";
import type { Gap } from "./gaps.ts";
import { iterablesAmong } from "./iteration.ts";
import type { PromiseType } from "./promise_type.ts";

export interface Condition {
  readonly kind: "guard" | "if" | "unless";
  readonly value: Expression;
}

/** Whether the attribute is one that all promise types have. */
interface Owned {
  readonly isCommon: boolean;
}

export interface BodySettings extends Owned {
  /** The name of the body, where that tells promises apart. */
  readonly identity?: string;
  readonly name: string;
  readonly settings: readonly Setting[];
}

export interface Outline {
  readonly conditions: readonly Condition[];
  readonly settings: readonly (Setting & Owned)[];
  readonly dependsOn: Expression | undefined;
  readonly bodies: readonly BodySettings[];
  readonly bodyArguments: readonly Expression[];
  /** A variable that was missed in a guard of one of the bodies. */
  readonly gap: Gap | undefined;
  /** In order of appearance, inner ones first. */
  readonly references: readonly Reference[];
  readonly iterables: readonly Reference[];
}

export const BARE_OUTLINE: Outline = {
  conditions: NO_ITEMS,
  settings: NO_ITEMS,
  dependsOn: undefined,
  bodies: NO_ITEMS,
  bodyArguments: NO_ITEMS,
  gap: undefined,
  references: NO_ITEMS,
  iterables: NO_ITEMS,
};

const CONDITIONS = new Map<string, Condition["kind"]>([["if", "if"], ["ifvarclass", "if"], [
  "unless",
  "unless",
]]);
const DEFAULT_BODIES = "bodydefault";

function collectFromTemplate(template: Template, references: Reference[]): void {
  for (let i = 0; i < template.length; i++) {
    const part = template[i];
    if (typeof part === "string") continue;
    collectFromTemplate(part.inner, references);
    references.push(part);
  }
}

/** With `functions`, leaves out the templates of `maplist` and its kin, which those functions expand themselves. */
export function collectReferences(
  value: Expression,
  references: Reference[] = [],
  functions?: Vocabulary["functions"],
): Reference[] {
  const text = value.kind === "scalar" ? value.text : value.kind === "call" ? value.name.text : "";
  if (text.includes("$")) collectFromTemplate(parseTemplate(text), references);
  if (value.kind === "scalar") return references;
  const params = value.kind === "call" ? functions?.get(text)?.params : undefined;
  const inner = value.kind === "list" ? value.items : value.args;
  for (let i = 0; i < inner.length; i++) {
    if (!params?.[i]?.isTemplate) collectReferences(inner[i], references, functions);
  }
  return references;
}

/** The names of the variables that a text refers to outright. */
export function variablesIn(text: string): string[] {
  const references = collectReferences({ kind: "scalar", form: "quoted", text, start: 0, end: 0 });
  return references.flatMap(({ name }) => name?.text ?? []);
}

/** Whether an expression means something else for each object that a promise covers. */
export function dependsOnFocus(references: readonly Reference[]): boolean {
  return references.some(({ name }) => name?.scope === "match" || name?.key === "promiser");
}

/** A body stands outside the bundle that uses it: it sees the classes of its own namespace, and no local ones. */
function bodyGuardHolds(context: Evaluation, { guard, namespace }: Setting): boolean {
  // A default body is the exception: it counts as part of the promise.
  if (namespace === DEFAULT_BODIES) return guardHolds(context, guard);
  context.classes.enterBundle(namespace, false);
  try {
    return guardHolds(context, guard);
  } finally {
    context.classes.leaveBundle();
  }
}

/** The `classes` body is evaluated first, so that it can tell of a bad value in any other. */
function rankOf({ name }: BodySettings): number {
  return name === "classes" ? 0 : 1;
}

class Outliner {
  readonly conditions: Condition[] = [];
  readonly settings: (Setting & Owned)[] = [];
  private dependsOn: Expression | undefined;
  private gap: Gap | undefined;
  readonly bodies: BodySettings[] = [];
  /** False once something is found that may differ the next time. */
  isLasting = true;
  private readonly writer: BodyWriter;

  constructor(
    private readonly context: Evaluation,
    private readonly node: PromiseNode,
    private readonly type: PromiseType,
  ) {
    this.writer = new BodyWriter(context);
  }

  outline(): Outline {
    const { guard, assignments, promiser, promisee } = this.node;
    if (guard?.quoted && !this.type.guardIsLabel && hasReference(guard.text)) {
      this.conditions.push({ kind: "guard", value: { ...guard, kind: "scalar", form: "quoted" } });
    }
    for (let i = 0; i < assignments.length; i++) this.add(assignments[i].name.text, assignments[i].value);
    this.addDefaultBodies();

    const references = collectReferences(promiser);
    if (promisee) collectReferences(promisee, references);
    const collect = ({ value }: { value: Expression }) =>
      collectReferences(value, references, this.context.language.functions);
    assignments.forEach(collect);
    this.conditions.forEach(collect);
    this.bodies.forEach(({ settings }) => settings.forEach(collect));
    return {
      conditions: compact(this.conditions),
      settings: compact(this.settings),
      dependsOn: this.dependsOn,
      bodies: compact(this.bodies.sort((a, b) => rankOf(a) - rankOf(b))),
      bodyArguments: compact(this.writer.calls),
      gap: this.gap,
      references: compact(references),
      iterables: references.length > 0 ? compact(iterablesAmong(references)) : NO_ITEMS,
    };
  }

  private add(written: string, value: Expression): void {
    const { context, type } = this;
    const { name = written, kind } = promiseAttribute(context.language, type, written) ?? {};
    const condition = CONDITIONS.get(name);
    if (condition) this.conditions.push({ kind: condition, value });
    else if (
      kind?.type === "body" || (!kind && type.takesAnyAttribute && this.namesCustomBody(name, value))
    ) this.addBody(name, kind, value);
    else if (kind ? name !== "with" : type.takesAnyAttribute) {
      this.settings.push({
        name,
        kind,
        value,
        namespace: context.namespace,
        constant: undefined,
        isCommon: this.isCommon(name),
      });
      if (name === "depends_on") this.dependsOn ??= value;
    }
  }

  private isCommon(name: string): boolean {
    return Object.hasOwn(this.context.language.commonAttributes, name);
  }

  private namesCustomBody(type: string, value: Expression): boolean {
    const reference = value.kind === "scalar" && value.form === "quoted" ? undefined : asReference(value);
    return !!reference && !!this.context.policy.findBody(type, reference.name.text, this.context.namespace);
  }

  private addBody(name: string, kind: Kind | undefined, value: Expression): void {
    const reference = asReference(value);
    if (!reference) return;
    const { context } = this;
    const bodyName = expand(context, reference.name.text);
    const body = context.policy.findBody(kind?.body?.name ?? name, bodyName, context.namespace);
    this.isLasting &&= body !== undefined && bodyName === reference.name.text;
    const identity = kind?.body?.nameCounts ? bodyName : undefined;
    if (body) this.addSettings(name, this.writer.settings(body, kind?.body, reference.args), identity);
    // In pre-evaluation the body's file may be yet to load.
    else if (context.frame.pass > 0) {
      throw new Failure(`Undefined body ${bodyName} with type ${kind?.body?.name}`);
    }
  }

  private addSettings(name: string, written: readonly Setting[], identity?: string): void {
    const active = new Map<string, Setting>(), { gaps, gaps: { mark } } = this.context;
    for (const setting of written) {
      const isGuarded = setting.guard !== undefined && setting.guard.text !== "any";
      this.isLasting &&= !isGuarded;
      if (!isGuarded || bodyGuardHolds(this.context, setting)) active.set(setting.name, setting);
    }
    const gap = gaps.take(mark);
    this.gap ??= gap && { ...gap, place: `a guard of the ${name} body` };
    this.bodies.push({ name, identity, settings: [...active.values()], isCommon: this.isCommon(name) });
  }

  /** `body TYPE PROMISETYPE_TYPE` in the namespace `bodydefault` serves the promises that name no such body. */
  private addDefaultBodies(): void {
    const { context, type } = this;
    for (const body of context.policy.bodiesIn(DEFAULT_BODIES)) {
      const name = body.type.text;
      if (body.name.text !== `${type.name}_${name}` || this.bodies.some((given) => given.name === name)) {
        continue;
      }
      const bodyType = promiseAttribute(context.language, type, name)?.kind.body;
      if (bodyType) this.addSettings(name, this.writer.settings(body, bodyType, []));
    }
  }
}

const outlineCache = () => new Map<PromiseNode, Outline>();

export function outlineOf(context: Evaluation, node: PromiseNode, type: PromiseType): Outline {
  const cache = context.service(outlineCache);
  let outline = cache.get(node);
  if (!outline) {
    const outliner = new Outliner(context, node, type);
    outline = outliner.outline();
    if (outliner.isLasting) cache.set(node, outline);
  }
  return outline;
}
