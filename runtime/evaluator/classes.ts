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

/** Which classes are defined. The bits live in WASM, where expressions are evaluated. */
export class ClassStore {
  private opened: ClassTable | undefined;
  private readonly globals = new Map<string, ClassInfo>();
  private readonly callers: Level[] = [];
  private level: Level = { namespace: DEFAULT_NAMESPACE, locals: new Map() };
  /** Hears of each class that becomes defined. */
  onDefined: ((info: ClassInfo) => void) | undefined;

  constructor(private readonly revision: Revision) {}

  /** Starting the WASM core costs 4 ms, so it waits for the first expression. */
  private get table(): ClassTable {
    if (this.opened) return this.opened;
    this.opened = new ClassTable();
    for (const info of [...this.globals.values(), ...this.level.locals.values()]) this.refreshClass(info);
    return this.opened;
  }

  /** Throws `Failure` when the text is no class expression. */
  holds(expression: string): boolean {
    return this.table.holds(expression, this.level.namespace);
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
    const removed = [this.globals.delete(key), this.level.locals.delete(name)];
    if (!removed.includes(true)) return;
    this.refresh(name);
    this.refresh(key);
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
    this.switchTo({ namespace, locals: new Map(inherit ? this.level.locals : undefined) });
  }

  leaveBundle(): void {
    this.switchTo(this.callers.pop()!);
  }

  dispose(): void {
    this.opened?.dispose();
  }

  private switchTo(next: Level): void {
    const previous = this.level;
    this.level = next;
    if (previous.locals.size + next.locals.size === 0) return;
    for (const { locals } of [previous, next]) locals.forEach((info) => this.refreshClass(info));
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

  private refresh(key: string): void {
    if (!this.opened) return;
    const global = this.globals.get(key);
    const local = this.level.locals.get(key.slice(key.indexOf(":") + 1));
    const isLocal = local !== undefined && (local.key === key || local.name === key);
    this.table.set(this.table.intern(key), isLocal || global !== undefined, isLocal || global?.hard === true);
  }
}
