/** A read-only map whose values are fetched when they are asked for. */
export class Catalogue<Value> implements Iterable<[string, Value]> {
  private readonly known = new Map<string, Value | undefined>();

  constructor(
    readonly keys: () => Iterable<string>,
    private readonly find: (name: string) => Value | undefined,
  ) {}

  static of<Value>(sources: Readonly<Record<string, () => Value>>): Catalogue<Value> {
    return new Catalogue(
      () => Object.keys(sources),
      (name) => Object.hasOwn(sources, name) ? sources[name]() : undefined,
    );
  }

  get(name: string): Value | undefined {
    const value = this.known.get(name);
    if (value !== undefined || this.known.has(name)) return value;
    return this.known.set(name, this.find(name)).get(name);
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  *values(): Generator<Value> {
    for (const name of this.keys()) yield this.get(name)!;
  }

  *[Symbol.iterator](): Generator<[string, Value]> {
    for (const name of this.keys()) yield [name, this.get(name)!];
  }
}
