/**
 * `--strict`. Expansion reports here each variable that it looked for in vain, and whoever uses a value asks what
 * was missed since its evaluation began. So `$(const.dollar)(date)`, or the same text from a file, is no gap, while
 * a misspelled name is one whatever a function has made of it. Without `--strict` there are never any.
 */
import { Failure } from "../base/errors.ts";
import type { PromiseNode } from "../language/syntax_tree.ts";
import { Data, type Value, valueText } from "../language/values.ts";

export interface Gap {
  readonly name: string;
  /** Where it was met, if not in the promise itself: "line 3 of template '/x'". */
  readonly place?: string;
  /** It was written as `@(name)`. */
  readonly isList?: boolean;
}

export class UnresolvedVariable extends Failure {
  constructor({ name, place }: Gap, otherwise: string) {
    super(`The variable '${name}' in ${place ?? otherwise} is unresolved, which --strict does not allow`);
  }
}

const LIST_REFERENCE = /(?:^|")@[({]([\w.:[\]]+)[)}](?:$|")/;

/** Without its bundle and its index. */
const REFERENCED_NAME = /[$@][({](?:[\w:]+\.)?(\w+)[[)}]/g;

function mentions(text: string, name: string): boolean {
  return text.includes(`$(${name})`) || text.includes(`\${${name}}`);
}

export class Gaps {
  private readonly found: Gap[] = [];
  /** Names that were left in values which no promise defined, such as those of def.json. */
  private readonly dangling = new Set<string>();
  /** Variables that an error, such as a file that could not be read, has left without a value. */
  private readonly lost = new Set<string>();
  /** How often that has happened. */
  losses = 0;

  /** Classes whose test has a gap, so that they are neither true nor false. */
  private readonly undecided = new Map<string, Gap>();

  constructor(readonly isStrict: boolean) {}

  /** The promise has met an error, or a file that is missing. */
  lose(promise: { readonly node: PromiseNode; readonly promiser?: string } | undefined): void {
    if (promise?.node.section.type.text === "vars" && promise.promiser !== undefined) {
      this.lost.add(promise.promiser.split("[")[0]);
      this.losses++;
    }
  }

  /** The text was to be a value, and the references that stand in its place have been reported as an error. */
  loseThoseIn(text: string): void {
    for (const [, name] of text.matchAll(REFERENCED_NAME)) this.lost.add(name);
  }

  /** A lost variable whose reference still stands in the text. With or without `--strict`, that is no content. */
  lostIn(text: string): string | undefined {
    if (this.lost.size === 0) return undefined;
    return Array.from(text.matchAll(REFERENCED_NAME), ([, name]) => name).find((name) => this.lost.has(name));
  }

  /** A position from which to `take`. */
  get mark(): number {
    return this.found.length;
  }

  missing(name: string, place?: string): void {
    if (this.isStrict) this.found.push({ name, place });
  }

  /** The first gap since the mark. All of them are then forgotten. */
  take(mark: number): Gap | undefined {
    return this.found.length > mark ? this.found.splice(mark)[0] : undefined;
  }

  /** Forgets the gaps since the mark, but for those that show in `result`. */
  keepThoseIn(mark: number, result: Value | undefined): void {
    if (this.found.length === mark) return;
    const text = valueText(result ?? "");
    this.found.push(...this.found.splice(mark).filter(({ name }) => mentions(text, name)));
  }

  /** The gaps since the mark stay in a stored value, and count against whatever uses that text. */
  leaveDangling(mark: number): void {
    for (const { name } of this.found.splice(mark)) this.dangling.add(name);
  }

  /** A class has been tested: in vain, if there is a gap. */
  noteClassTest(key: string, gap: Gap | undefined): void {
    if (gap) {
      this.undecided.set(key, { name: gap.name, place: gap.place ?? `the test of the class '${key}'` });
    } else this.undecided.delete(key);
  }

  get hasUndecidedClasses(): boolean {
    return this.undecided.size > 0;
  }

  /** Whatever asks about an undecided class inherits its gap. */
  inspectClass(key: string): void {
    const gap = this.undecided.get(key);
    if (gap) this.found.push(gap);
  }

  /** Reports what a value that is being used has brought along from elsewhere. */
  inspectInput(value: Value, place?: string): void {
    if (this.dangling.size === 0) return;
    const text = valueText(value);
    for (const name of this.dangling) if (mentions(text, name)) this.missing(name, place);
  }

  /**
   * The same for an attribute's value, in which `@(list)` is a gap too. A container is judged by what is made of
   * it, and so is a variable's value, which is expanded once more as it is stored.
   */
  inspectResult(value: Value, isStored = false): void {
    if (!this.isStrict || value instanceof Data) return;
    const list = LIST_REFERENCE.exec(valueText(value))?.[1];
    if (list !== undefined) this.found.push({ name: list, isList: true });
    if (!isStored) this.inspectInput(value);
  }
}
