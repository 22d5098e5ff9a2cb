import { enforceLimit } from "../base/limits.ts";
import { addIfNew } from "../base/sets.ts";
import type { Reference } from "../language/template.ts";
import { itemsOf } from "../language/values.ts";
import type { VariableName } from "../language/variable_name.ts";
import type { Evaluation } from "./evaluation.ts";
import { nameOf } from "./expansion.ts";
import type { PromiseFrame } from "./frames.ts";
import { findValue, findVariable } from "./lookup.ts";

/** `maplist` and its kin fill these in, so a variable may hold them for later. */
const MAPPED_ITEM = /\$[({]this(?:\.[kv](?:\[1\])?)?[)}]/;

/** Looking `with` or a body's argument up would call its function before the lists are bound. */
function isLate({ key, scope }: VariableName): boolean {
  return key === "with" || scope === "body";
}

function hasLateName({ name, inner }: Reference): boolean {
  return name ? isLate(name) : inner.some((part) => typeof part !== "string" && hasLateName(part));
}

/** The references that may be lists to iterate over, without repeats. */
export function iterablesAmong(references: readonly Reference[]): readonly Reference[] {
  const names = new Set<string>();
  return references.filter((reference) =>
    !hasLateName(reference) && (!reference.name || addIfNew(names, reference.name.text))
  );
}

/** Visits each combination of the lists that a promise refers to as `$(list)`; the last list turns fastest. */
export class Iteration {
  count = 0;
  /** The name of a list that was empty, and so left combinations out. */
  emptyList: string | undefined;
  /** Likewise for a computed name, such as `array[$(key)]`, that no variable has. */
  missing: string | undefined;
  /** Where the lists stood when a combination was last left out. */
  leftOut: Map<string, string> | undefined;

  constructor(
    private readonly context: Evaluation,
    private readonly references: readonly Reference[],
    private readonly frame: Pick<PromiseFrame, "bindings">,
  ) {}

  /** Stops when `visit` gives false. */
  run(visit: () => boolean): void {
    this.frame.bindings = undefined;
    this.turn(visit, 0);
  }

  /** Lists with fixed names show an explosion before any of it has been acted on. */
  private beforeFirstList(): Map<string, string> {
    let count = 1;
    for (const { name } of this.references) {
      const value = name && findValue(this.context, name);
      if (value !== undefined) count *= itemsOf(value).length;
    }
    enforceLimit("iterationsPerPromise", count);
    return new Map();
  }

  private turn(visit: () => boolean, from: number): boolean {
    for (let i = from; i < this.references.length; i++) {
      // An inner reference is bound by now, so `$(array[$(key)])` may be another list for each key.
      const reference = this.references[i];
      const name = nameOf(this.context, reference);
      if (this.frame.bindings?.has(name.text)) continue;
      // A null in a container has no value, and counts as an empty list.
      const value = findValue(this.context, name) ?? findVariable(this.context, name)?.value;
      // As in 3.21, a name that is put together from variables and names nothing is like an empty list.
      if (value === undefined && !reference.name && !MAPPED_ITEM.test(name.text)) {
        this.missing = name.text;
        if (this.count === 0) this.leftOut = new Map(this.frame.bindings);
        return true;
      }
      if (value === undefined || typeof value === "string") continue;
      const items = itemsOf(value);
      if (items.length === 0) this.emptyList = name.text;
      if (items.length === 0 && this.count === 0) this.leftOut = new Map(this.frame.bindings);
      const bindings = this.frame.bindings ??= this.beforeFirstList();
      let goesOn = true;
      for (let at = 0; goesOn && at < items.length; at++) {
        bindings.set(name.text, items[at]);
        goesOn = this.turn(visit, i + 1);
      }
      bindings.delete(name.text);
      return goesOn;
    }
    enforceLimit("iterationsPerPromise", ++this.count);
    return visit();
  }
}
