/** Class names, their truth, and class expressions compiled over them. */
import { Failure } from "../runtime/base/errors.ts";
import { core, lastProblem, type Pointer, readName, Stage } from "./core.ts";

interface ClassExports {
  newClassTable(): Pointer;
  disposeClassTable(table: Pointer): void;
  internClass(table: Pointer, text: Pointer, length: number): number;
  classNames(table: Pointer): Pointer;
  setClass(table: Pointer, id: number, on: boolean, everywhere: boolean): void;
  hasClass(table: Pointer, id: number): number;
  compileClasses(table: Pointer, text: Pointer, length: number, namespaceLength: number): number;
  testClasses(table: Pointer, text: Pointer, length: number, namespaceLength: number): number;
  isClassExpression(text: Pointer, length: number): number;
  evaluateClasses(table: Pointer, entry: number): number;
  classTestedAt(table: Pointer, index: number): number;
}

/** A compiled expression. It means something only to the table that made it. */
export type ClassExpression = number & { readonly brand: "ClassExpression" };

const DEFAULT_PREFIX = "default:";
const END_OF_EXPRESSION = -2;
/** V8 takes as long to look a longer text up as the core does to compile it afresh. */
const LONGEST_REMEMBERED = 24;

const stage = new Stage();

function describeProblem(): string {
  const { cause, offset } = lastProblem();
  return `${cause} at offset ${offset}`;
}

/** A name's key is `name` in the default namespace and `ns:name` in any other. */
export class ClassTable {
  readonly #wasm = core<ClassExports>();
  #address = this.#wasm.newClassTable();
  readonly #compiled = new Map<string, Map<string, ClassExpression>>();

  get #table(): Pointer {
    if (this.#address === 0) throw new Error("The class table has been disposed of");
    return this.#address;
  }

  intern(name: string): number {
    const key = name.startsWith(DEFAULT_PREFIX) ? name.slice(DEFAULT_PREFIX.length) : name;
    return this.#wasm.internClass(this.#table, stage.put(key), key.length);
  }

  /** `everywhere` makes a default-namespace key visible from every namespace, as hard and local classes are. */
  set(id: number, on: boolean, everywhere = false): void {
    this.#wasm.setClass(this.#table, id, on, everywhere);
  }

  has(id: number): boolean {
    return this.#wasm.hasClass(this.#table, id) !== 0;
  }

  /** As in CFEngine, whatever follows a whole expression is ignored: `linux-gnu` means `linux`. */
  compile(text: string, namespace = "default"): ClassExpression {
    let compiled = this.#compiled.get(namespace);
    if (compiled === undefined) this.#compiled.set(namespace, compiled = new Map());
    let expression = compiled.get(text);
    if (expression === undefined) {
      expression = this.#translate(this.#wasm.compileClasses, text, namespace) as ClassExpression;
      compiled.set(text, expression);
    }
    return expression;
  }

  /** `compile` and `evaluate` in one. */
  holds(text: string, namespace = "default"): boolean {
    return text.length > LONGEST_REMEMBERED
      ? this.#translate(this.#wasm.testClasses, text, namespace) !== 0
      : this.evaluate(this.compile(text, namespace));
  }

  evaluate(expression: ClassExpression): boolean {
    return this.#wasm.evaluateClasses(this.#table, expression) !== 0;
  }

  /** The keys of the names in an expression, once each and in order. */
  namesIn(expression: ClassExpression): string[] {
    const ids = new Set<number>();
    for (let index: number = expression;; index++) {
      const id = this.#wasm.classTestedAt(this.#table, index);
      if (id === END_OF_EXPRESSION) break;
      if (id >= 0) ids.add(id);
    }
    return [...ids].map((id) => readName(this.#wasm.classNames(this.#table), id));
  }

  /** Gives the table's memory back. */
  dispose(): void {
    if (this.#address !== 0) this.#wasm.disposeClassTable(this.#address);
    this.#address = 0;
  }

  #translate(call: ClassExports["compileClasses"], text: string, namespace: string): number {
    const prefix = namespace === "default" ? "" : namespace;
    const source = prefix + text;
    const result = call(this.#table, stage.put(source), source.length, prefix.length);
    if (result < 0) throw new Failure(`Unable to parse class expression '${text}': ${describeProblem()}`);
    return result;
  }
}

/** Why `text` is not exactly one class expression, if it is not. Unlike `compile`, this minds what follows. */
export function classSyntaxError(text: string): string | undefined {
  return core<ClassExports>().isClassExpression(stage.put(text), text.length) ? undefined : describeProblem();
}
