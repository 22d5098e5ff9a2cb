import type { Json, JsonObject } from "../base/json.ts";
import { Data, jsonOf, sameValue, type Value } from "../language/values.ts";
import { parseVariableName, type VariableName } from "../language/variable_name.ts";
import { ClassicArray } from "./classic_array.ts";
import type { Revision } from "./revision.ts";
import { inTableOrder, tableSizeFor, variableKey } from "./table_order.ts";

export type VariableType = "string" | "int" | "real" | "slist" | "ilist" | "rlist" | "data";

export interface Variable {
  readonly type: VariableType;
  readonly value: Value;
  readonly tags: readonly string[];
  readonly comment?: string;
  /** It was defined by a sensitive promise, so listings leave its value out. */
  readonly isSensitive?: boolean;
}

const NO_TAGS: readonly string[] = [];

export function variableOf(value: Value, tags = NO_TAGS): Variable {
  return {
    type: typeof value === "string" ? "string" : value instanceof Data ? "data" : "slist",
    value,
    tags,
  };
}

/** Sees each variable that is set, and gives what is stored. */
export type VariableGuard = (variable: Variable) => Variable;

/** The variables of one bundle, or of a built-in scope such as `sys`. */
export class Scope {
  /** By key: `name`, or `name[index]` for an element of a classic array. */
  private readonly table = new Map<string, Variable>();
  readonly variables: ReadonlyMap<string, Variable> = this.table;
  readonly fullName: string;
  private readonly arrays = new Map<string, ClassicArray>();

  /** `population` counts the variables of all scopes, on which the order of an array's elements depends. */
  constructor(
    readonly namespace: string,
    readonly name: string,
    private readonly revision: Revision,
    private readonly guard: VariableGuard,
    private readonly population = () => 0,
  ) {
    this.fullName = `${namespace}:${name}`;
  }

  get(key: string): Variable | undefined {
    const variable = this.variables.get(key);
    if (variable) this.revision.noteRead(key);
    else this.revision.distrust();
    return variable;
  }

  /** `name` is the key, if the caller has it parsed. */
  set(key: string, variable: Variable, name?: VariableName): void {
    const old = this.variables.get(key);
    this.table.set(key, this.guard(variable));
    const isSame = old !== undefined && sameValue(old.value, variable.value);
    if (!isSame) this.revision.noteAssigned(key);
    // Containers count as the same whatever the order of their keys.
    if (!key.endsWith("]") || (isSame && !(variable.value instanceof Data))) return;
    const { base, indices } = name ?? parseVariableName(key);
    let array = this.arrays.get(base);
    if (!array) this.arrays.set(base, array = new ClassicArray());
    array.asJson = undefined;
    if (!old) array.add(key, indices);
  }

  /** For `match` and `edit`, which name the object at hand. They hold no secret, and are no reason for another pass. */
  replaceInPassing(variables: readonly (readonly [string, Variable])[]): void {
    this.revision.distrust();
    this.table.clear();
    for (const [key, variable] of variables) this.table.set(key, variable);
  }

  delete(key: string): void {
    if (!this.table.delete(key)) return;
    this.revision.count++;
    if (key.endsWith("]")) this.arrays.get(parseVariableName(key).base)?.delete(key);
  }

  clearArrays(): void {
    if (this.arrays.size === 0) return;
    for (const { elements } of this.arrays.values()) {
      for (const key of elements.keys()) if (this.table.delete(key)) this.revision.count++;
    }
    this.arrays.clear();
  }

  clear(): void {
    if (this.variables.size > 0) this.revision.count++;
    this.table.clear();
    this.arrays.clear();
  }

  /** A classic array, or the part of it below `name`, as nested objects. */
  arrayAsJson({ base, indices: path }: VariableName): JsonObject | undefined {
    this.revision.distrust();
    const array = this.arrays.get(base);
    if (!array) return undefined;
    if (path.length > 0) return this.nested(base, array, path);
    const tableSize = tableSizeFor(this.population());
    if (array.asJson?.tableSize !== tableSize) {
      array.asJson = { json: this.nested(base, array, path), tableSize };
    }
    return array.asJson.json;
  }

  private nested(base: string, array: ClassicArray, path: readonly string[]): JsonObject | undefined {
    const elements = inTableOrder(
      array.below(path),
      this.population(),
      ([, indices]) => variableKey(this.namespace, this.name, base, indices),
    );
    const root: JsonObject = new Map();
    const made = new Set<Json | undefined>();
    for (const [key, indices] of elements) {
      let parent = root;
      for (let depth = path.length; depth < indices.length - 1; depth++) {
        let child = parent.get(indices[depth]);
        if (!(child instanceof Map && made.has(child))) {
          // A copy, as the child may be some variable's own container.
          parent.set(indices[depth], child = new Map(child instanceof Map ? child : []));
          made.add(child);
        }
        parent = child;
      }
      // Where `a[x]` and `a[x][y]` are both defined, the deeper one counts.
      if (!parent.has(indices.at(-1)!)) parent.set(indices.at(-1)!, jsonOf(this.table.get(key)!.value));
    }
    return root.size > 0 ? root : undefined;
  }
}

export class VariableStore {
  private readonly byNamespace = new Map<string, Map<string, Scope>>();
  private listed: readonly Scope[] | undefined;

  constructor(private readonly revision: Revision, private readonly guard: VariableGuard) {}

  get size(): number {
    const scopes = this.scopes();
    let count = 0;
    for (let i = 0; i < scopes.length; i++) count += scopes[i].variables.size;
    return count;
  }

  find(namespace: string, name: string): Scope | undefined {
    const scope = this.byNamespace.get(namespace)?.get(name);
    if (!scope) this.revision.distrust();
    return scope;
  }

  /** Makes the scope if need be. */
  scope(namespace: string, name: string): Scope {
    let scope = this.find(namespace, name);
    if (!scope) {
      scope = new Scope(namespace, name, this.revision, this.guard, () => this.size);
      this.byNamespace.set(namespace, (this.byNamespace.get(namespace) ?? new Map()).set(name, scope));
      this.listed = undefined;
    }
    return scope;
  }

  /** An empty scope that no name leads to. */
  anonymousScope(namespace: string): Scope {
    return new Scope(namespace, "", this.revision, this.guard);
  }

  scopes(): readonly Scope[] {
    this.revision.distrust();
    return this.listed ??= [...this.byNamespace.values()].flatMap((scopes) => [...scopes.values()]);
  }

  /** Every variable under its full name, `namespace:scope.key`, or those of the scopes that fit a prefix of it. */
  all(
    prefix = "",
    isWanted?: (fullName: string, variable: Variable) => boolean,
  ): [fullName: string, Variable][] {
    const found: [string, Variable][] = [];
    for (const { fullName, variables } of this.scopes()) {
      if (!fullName.startsWith(prefix) && !prefix.startsWith(fullName)) continue;
      variables.forEach((variable, key) => {
        const name = `${fullName}.${key}`;
        if (!isWanted || isWanted(name, variable)) found.push([name, variable]);
      });
    }
    return found;
  }
}
