/** What discovery finds: hard classes and the variables of `sys`, as plain data. */
import { canonify } from "../../base/canonify.ts";
import type { JsonObject } from "../../base/json.ts";

export type FactValue = string | string[] | JsonObject;

export interface ClassFact {
  readonly name: string;
  readonly tags: readonly string[];
}

export interface VariableFact {
  /** Without `sys.`; it may have an index, as in "ipv4[eth0]". */
  readonly name: string;
  /** A function when the value is dear, to be called only if policy reads it. */
  readonly value: FactValue | (() => FactValue);
  readonly tags: readonly string[];
}

export interface Facts {
  readonly classes: readonly ClassFact[];
  readonly variables: readonly VariableFact[];
}

export const FROM_AGENT = "source=agent";
/** The tags of a class that inventory reports list under no heading. */
export const INVENTORY = ["inventory", "attribute_name=none", FROM_AGENT];

/** The tags of a variable that inventory reports list under `heading`. */
export function inventoried(heading: string): string[] {
  return ["inventory", FROM_AGENT, `attribute_name=${heading}`];
}

/** The first definition of a class gives its tags; the last of a variable gives its value. */
export class FactCollector {
  readonly #classes = new Map<string, ClassFact>();
  readonly #variables = new Map<string, VariableFact>();

  addClass(text: string, tags: readonly string[] = [FROM_AGENT]): void {
    const name = canonify(text);
    if (name !== "" && !this.#classes.has(name)) {
      this.#classes.set(name, { name, tags: [...tags, "hardclass"] });
    }
  }

  /** For the parts a, b, c: the classes a, a_b and a_b_c. */
  addClassSeries(parts: readonly string[], tags?: readonly string[]): void {
    for (let count = 1; count <= parts.length; count++) this.addClass(parts.slice(0, count).join("_"), tags);
  }

  hasClass(name: string): boolean {
    return this.#classes.has(name);
  }

  set(name: string, value: VariableFact["value"], tags: readonly string[] = [FROM_AGENT]): void {
    this.#variables.set(name, { name, value, tags });
  }

  facts(): Facts {
    return { classes: [...this.#classes.values()], variables: [...this.#variables.values()] };
  }
}
