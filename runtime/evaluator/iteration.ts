import { enforceLimit } from "../base/limits.ts";
import type { Reference } from "../language/template.ts";
import { itemsOf } from "../language/values.ts";
import type { VariableName } from "../language/variable_name.ts";
import type { Context } from "./context.ts";
import { nameOf } from "./expansion.ts";
import { findValue, findVariable } from "./lookup.ts";

/** Looking `with` or a body's argument up would call its function before the lists are bound. */
function isLate({ key, scope }: VariableName): boolean {
  return key === "with" || scope === "body";
}

function hasLateName({ name, inner }: Reference): boolean {
  return name ? isLate(name) : inner.some((part) => typeof part !== "string" && hasLateName(part));
}

/** Visits each combination of the lists that a promise refers to as `$(list)`; the last list turns fastest. */
export class Iteration {
  count = 0;
  /** The name of a list that was empty, and so left combinations out. */
  emptyList: string | undefined;
  /** Likewise for a computed name, such as `array[$(key)]`, that no variable has. */
  missing: string | undefined;

  constructor(
    private readonly context: Context,
    private readonly references: readonly Reference[],
    private readonly bindings: Map<string, string>,
  ) {}

  /** Stops when `visit` gives false. */
  run(visit: () => boolean): void {
    if (this.references.length > 1) enforceLimit("iterationsPerPromise", this.foreseenCount());
    this.turn(visit, 0);
  }

  /** Lists with fixed names show an explosion before any of it has been acted on. */
  private foreseenCount(): number {
    const counted = new Set<string>();
    let count = 1;
    for (const { name } of this.references) {
      const value = name && !isLate(name) && !counted.has(name.text)
        ? findValue(this.context, name)
        : undefined;
      if (value === undefined || typeof value === "string") continue;
      counted.add(name!.text);
      count *= itemsOf(value).length;
    }
    return count;
  }

  private turn(visit: () => boolean, from: number): boolean {
    for (let i = from; i < this.references.length; i++) {
      // An inner reference is bound by now, so `$(array[$(key)])` may be another list for each key.
      const reference = this.references[i];
      if (hasLateName(reference)) continue;
      const name = nameOf(this.context, reference);
      if (this.bindings.has(name.text)) continue;
      // A null in a container has no value, and counts as an empty list.
      const value = findValue(this.context, name) ?? findVariable(this.context, name)?.value;
      // As in 3.21, a name that is put together from variables and names nothing is like an empty list.
      if (value === undefined && !reference.name) {
        this.missing = name.text;
        return true;
      }
      if (value === undefined || typeof value === "string") continue;
      const items = itemsOf(value);
      if (items.length === 0) this.emptyList = name.text;
      const goesOn = items.every((item) => {
        this.bindings.set(name.text, item);
        return this.turn(visit, i + 1);
      });
      this.bindings.delete(name.text);
      return goesOn;
    }
    enforceLimit("iterationsPerPromise", ++this.count);
    return visit();
  }
}
