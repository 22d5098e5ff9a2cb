/** Writes a body out for the promise that uses it: arguments filled in, ancestors first. */
import { Failure } from "../base/errors.ts";
import { type BodyType, declaredName, type Kind } from "../language/schema.ts";
import { asReference, type Body, type Expression, type Guard, valueOf } from "../language/syntax_tree.ts";
import { listReferenceIn, parseTemplate, type Template } from "../language/template.ts";
import type { Value } from "../language/values.ts";
import type { Evaluation } from "./evaluation.ts";
import { FatalError } from "./failures.ts";

/** One attribute of a promise, or of one of its bodies. */
export interface Setting {
  readonly name: string;
  /** Undefined in what a custom promise type defines. */
  readonly kind: Kind | undefined;
  readonly value: Expression;
  readonly guard?: Guard;
  /** Where a bundle that it names is looked for. */
  readonly namespace: string;
  /** Once it has been evaluated: its value if it names no variable and calls no function, or else false. */
  constant: { readonly value: Value; readonly converted: unknown } | false | undefined;
}

type Arguments = ReadonlyMap<string, string>;

function fillTemplate(template: Template, args: Arguments): string {
  return template.map((part) => {
    if (typeof part === "string") return part;
    const name = fillTemplate(part.inner, args);
    // An element of a container that was passed as @(name).
    const [, base, indices] = /^(\w+)(\[.*)$/s.exec(name) ?? [];
    const container = listReferenceIn(args.get(base) ?? "");
    return args.get(name) ?? part.opener + (container ? container + indices : name) + part.closer;
  }).join("");
}

function fillText(text: string, args: Arguments): string {
  const list = args.get(listReferenceIn(text) ?? "");
  if (list !== undefined) return list.startsWith("$(body.") ? `@${list.slice(1)}` : list;
  return text.includes("$") ? fillTemplate(parseTemplate(text), args) : text;
}

/** As in 3.21 the filling is textual, so a list in an argument is iterated over by the promise. */
function fill(value: Expression, args: Arguments): Expression {
  if (args.size === 0) return value;
  if (value.kind === "scalar") return { ...value, text: fillText(value.text, args) };
  if (value.kind === "list") return { ...value, items: value.items.map((item) => fill(item, args)) };
  const name = { ...value.name, text: fillText(value.name.text, args) };
  return { ...value, name, args: value.args.map((arg) => fill(arg, args)) };
}

export class BodyWriter {
  /** Arguments that are function calls. They are evaluated for each iteration, as `$(body.N)`. */
  readonly calls: Expression[] = [];

  constructor(private readonly context: Evaluation) {}

  settings(
    body: Body,
    type: BodyType | undefined,
    given: readonly Expression[],
    heirs: readonly Body[] = [],
  ): Setting[] {
    if (heirs.includes(body)) throw new FatalError(`Body '${body.name.text}' inherits from itself`);
    if (given.length !== body.parameters.length) {
      throw new Failure(
        `Body '${body.name.text}' takes ${body.parameters.length} arguments, not ${given.length}`,
      );
    }
    const args = new Map(
      given.map((
        arg,
        i,
      ) => [body.parameters[i], arg.kind === "scalar" ? arg.text : `$(body.${this.calls.push(arg) - 1})`]),
    );
    const own = new Map<string, Setting>();
    const inherited = this.inherited(body, type, args, heirs);
    for (const { name: written, value, guard } of body.assignments) {
      const name = type ? declaredName(type.attributes, written.text) : written.text;
      if (name === undefined || name === "inherit_from") continue;
      const filledGuard = guard?.quoted ? { ...guard, text: fillText(guard.text, args) } : guard;
      // As in 3.21, a setting that is repeated under the same guard takes the place of the first.
      own.set(`${name} ${guard?.text ?? "any"}`, {
        name,
        kind: type?.attributes[name],
        value: fill(value, args),
        guard: filledGuard,
        namespace: body.namespace,
        constant: undefined,
      });
    }
    return [...inherited, ...own.values()];
  }

  private inherited(
    body: Body,
    type: BodyType | undefined,
    args: Arguments,
    heirs: readonly Body[],
  ): Setting[] {
    const written = valueOf(body, "inherit_from");
    const reference = written && asReference(fill(written, args));
    if (!reference) return [];
    const parent = this.context.policy.findBody(body.type.text, reference.name.text, body.namespace);
    // 3.21 goes on without a parent that does not exist; validation has warned of it.
    if (!parent) return [];
    return this.settings(parent, type, reference.args, [...heirs, body]);
  }
}
