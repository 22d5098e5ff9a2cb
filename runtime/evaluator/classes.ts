import { ClassTable } from "../../wasm-core/classes.ts";
import { canonify } from "../base/canonify.ts";
import { DEFAULT_NAMESPACE } from "../language/syntax_tree.ts";
import type { Revision } from "./revision.ts";

export interface ClassInfo {
  /** `name` in the default namespace, `namespace:name` in any other. */
  readonly key: string;
  readonly name: string;
  /** Found by the agent or given on the command line: seen from every namespace. */
  readonly hard: boolean;
  readonly tags: readonly string[];
  readonly comment?: string;
}

export interface ClassOptions {
  /** "bundle" classes end with the bundle's call; the default is "namespace". */
  readonly scope?: "bundle" | "namespace";
  readonly tags?: readonly string[];
  readonly comment?: string;
}

interface Level {
  readonly namespace: string;
  /** By name: the bundle's own classes, with those that it inherits. */
  readonly locals: Map<string, ClassInfo>;
}

/** Setting the bits of this many local classes costs about as much as one detour. */
const LOCALS_PER_DETOUR = 16;

/** Which classes are defined. The bits live in WASM, where expressions are evaluated. */
export class ClassStore {
  private opened: ClassTable | undefined;
  private readonly globals = new Map<string, ClassInfo>();
  private readonly callers: Level[] = [];
  private level: Level = { namespace: DEFAULT_NAMESPACE, locals: new Map() };
  /** Whose local classes the table has. It follows `level` only when that pays, as a bundle may have thousands. */
  private shown = this.level;
  private detours = 0;
  /** Hears of each class that becomes defined. */
  onDefined: ((info: ClassInfo) => void) | undefined;

  constructor(private readonly revision: Revision) {}

  /** Starting the WASM core costs 4 ms, so it waits for the first expression. */
  private get table(): ClassTable {
    if (this.opened) return this.opened;
    this.opened = new ClassTable();
    for (const info of [...this.globals.values(), ...this.shown.locals.values()]) this.refreshClass(info);
    return this.opened;
  }

  /** Throws `Failure` when the text is no class expression. */
  holds(expression: string): boolean {
    return this.showsLevel()
      ? this.table.holds(expression, this.level.namespace)
      : this.holdsByDetour(expression);
  }

  namesIn(expression: string): string[] {
    return this.table.namesIn(this.table.compile(expression, this.level.namespace));
  }

  /** The class that `name` or `namespace:name` means here. */
  find(written: string): ClassInfo | undefined {
    const { key, name } = this.split(written);
    const plain = this.globals.get(name);
    return this.globals.get(key) ?? this.level.locals.get(name) ?? (plain?.hard ? plain : undefined);
  }

  /** The key under which `name` or `namespace:name`, canonified, is kept from here. */
  keyOf(written: string): string {
    return this.split(written).key;
  }

  defineHard(written: string, tags: readonly string[]): void {
    const name = canonify(written);
    this.add(this.globals, name, { key: name, name, hard: true, tags });
  }

  define(written: string, { scope, tags = [], comment }: ClassOptions = {}): void {
    const { key, name } = this.split(written);
    if (name === "" || this.globals.has(key)) return;
    const info = { key, name, hard: false, tags, comment };
    if (scope !== "bundle" || this.callers.length === 0) this.add(this.globals, key, info);
    else if (!this.level.locals.has(name)) this.add(this.level.locals, name, info);
  }

  undefine(written: string): void {
    const { key, name } = this.split(written);
    const local = this.level.locals.get(name);
    const removed = [this.globals.delete(key), this.level.locals.delete(name)];
    if (!removed.includes(true)) return;
    this.refresh(name);
    this.refresh(key);
    if (local) this.refresh(local.key);
    this.revision.count++;
  }

  isGlobal({ key }: ClassInfo): boolean {
    return this.globals.has(key);
  }

  globalClasses(): Iterable<ClassInfo> {
    return this.globals.values();
  }

  /** Whether one of `visible` has this key. */
  isVisible(key: string): boolean {
    return this.globals.has(key) || this.level.locals.get(key.slice(key.indexOf(":") + 1))?.key === key;
  }

  visible(): ClassInfo[] {
    return [
      ...this.globals.values(),
      ...[...this.level.locals.values()].filter(({ key }) => !this.globals.has(key)),
    ];
  }

  /** How many bundles deep a local class was defined, which is fewer than now if it is inherited. */
  depthOf(info: ClassInfo): number {
    const depth = this.callers.findIndex(({ locals }) => locals.get(info.key) === info);
    return depth < 0 ? this.callers.length : depth;
  }

  enterBundle(namespace: string, inherit: boolean): void {
    this.callers.push(this.level);
    this.level = { namespace, locals: new Map(inherit ? this.level.locals : undefined) };
  }

  leaveBundle(): void {
    this.level = this.callers.pop()!;
  }

  dispose(): void {
    this.opened?.dispose();
  }

  /** Brings the table to the present level, once the detours around that have cost as much. */
  private showsLevel(): boolean {
    const { shown, level } = this;
    if (shown === level) return true;
    if (shown.locals.size + level.locals.size > ++this.detours * LOCALS_PER_DETOUR) return false;
    this.shown = level;
    this.detours = 0;
    for (const info of shown.locals.values()) this.refreshClass(info);
    for (const info of level.locals.values()) this.refreshClass(info);
    return true;
  }

  /** Sets only the expression's own names as the present level has them, and puts them back. */
  private holdsByDetour(expression: string): boolean {
    const keys = this.namesIn(expression).flatMap((key) => [key, key.slice(key.indexOf(":") + 1)]);
    for (const key of keys) this.refresh(key, this.level);
    const holds = this.table.holds(expression, this.level.namespace);
    for (const key of keys) this.refresh(key);
    return holds;
  }

  private split(written: string): { key: string; name: string } {
    const colon = written.indexOf(":");
    const namespace = colon < 0 ? this.level.namespace : written.slice(0, colon);
    const name = canonify(written.slice(colon + 1));
    return { key: namespace === DEFAULT_NAMESPACE ? name : `${namespace}:${name}`, name };
  }

  private add(classes: Map<string, ClassInfo>, index: string, info: ClassInfo): void {
    classes.set(index, info);
    this.refreshClass(info);
    this.revision.count++;
    this.onDefined?.(info);
  }

  private refreshClass({ key, name }: ClassInfo): void {
    this.refresh(name);
    if (key !== name) this.refresh(key);
  }

  private refresh(key: string, { locals } = this.shown): void {
    if (!this.opened) return;
    const global = this.globals.get(key);
    const local = locals.get(key.slice(key.indexOf(":") + 1));
    const isLocal = local !== undefined && (local.key === key || local.name === key);
    this.table.set(this.table.intern(key), isLocal || global !== undefined, isLocal || global?.hard === true);
  }
}
