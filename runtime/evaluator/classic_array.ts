/** Which elements a classic array has. Their values are their scope's. */
import type { JsonObject } from "../base/json.ts";

/** By key, such as `name[a][b]`, the indices in it. Oldest first. */
type Elements = Map<string, readonly string[]>;

export class ClassicArray {
  readonly elements: Elements = new Map();
  /** The whole array as a container, in the order of a table of that size, until an element changes. */
  asJson: { readonly json: JsonObject | undefined; readonly tableSize: number } | undefined;
  /** The same elements by their first index, once a row has been asked for. */
  private rows: Map<string, Elements> | undefined;

  add(key: string, indices: readonly string[]): void {
    this.elements.set(key, indices);
    if (this.rows) addToRow(this.rows, key, indices);
  }

  delete(key: string): void {
    const indices = this.elements.get(key);
    if (indices) this.rows?.get(indices[0])?.delete(key);
    this.elements.delete(key);
    this.asJson = undefined;
  }

  /** Those whose indices begin with `path` and go on from it. */
  below(path: readonly string[]): [key: string, indices: readonly string[]][] {
    return [...path.length === 0 ? this.elements : this.row(path[0])].filter(([, indices]) =>
      indices.length > path.length && path.every((index, i) => index === indices[i])
    );
  }

  private row(index: string): Elements {
    if (!this.rows) {
      this.rows = new Map();
      for (const [key, indices] of this.elements) addToRow(this.rows, key, indices);
    }
    return this.rows.get(index) ?? new Map();
  }
}

function addToRow(rows: Map<string, Elements>, key: string, indices: readonly string[]): void {
  rows.set(indices[0], (rows.get(indices[0]) ?? new Map()).set(key, indices));
}
