/** The contract between the evaluator and the promise types. */
import type { Host } from "../host/host.ts";
import type { PackageQuery } from "../host/packages/package.ts";
import type { CommandResult, RunningCommand } from "../host/processes/commands.ts";
import type { Attributes, Attrs, BundleCall } from "../language/schema.ts";
import type { PromiseNode } from "../language/syntax_tree.ts";
import type { VariableName } from "../language/variable_name.ts";
import type { PromiseSchema } from "../language/vocabulary.ts";
import type { Lack } from "./attribute_values.ts";
import type { Changes } from "./change.ts";
import type { CommonAttrs } from "./common_attributes.ts";
import type { HostContext } from "./host_context.ts";
import type { Outcome } from "./keeping/outcome.ts";

export interface BundleOptions {
  /** The bundle sees its caller's bundle classes. */
  readonly inherit?: boolean;
  /** What its promises get from `context.subject`. */
  readonly subject?: unknown;
}

export interface BundleResult {
  /** The worst of its promises' outcomes; "skipped" if none ran. */
  readonly outcome: Outcome;
  /** From `bundle_return_value_index`. */
  readonly returned: ReadonlyMap<string, string>;
}

/** What a promise type is given. It changes the host only by what it yields. */
export interface CheckContext extends HostContext {
  /** Hears of every file that a search or a copy looks at. It is no observer, as a scan without it must cost nothing. */
  readonly onScanned: ((path: string) => void) | undefined;
  /** `--no-lock`, under which no stored list is taken for fresh. */
  readonly ignoresLocks: boolean;
  /** Counts changes and calls of bundles. While it stands still, a reading of the host may be used again. */
  readonly epoch: number;

  /** Runs a bundle for the promise under way. Undefined, with the outcome recorded, if that only warns. */
  callBundle(call: BundleCall, options?: BundleOptions): BundleResult | undefined;
  /** What the current bundle works on. */
  subject<Subject>(type: abstract new (...args: never[]) => Subject): Subject;
}

/** What views and records need to know of a promise, beyond its outcome. */
export interface Traits {
  readonly isWorthTiming?: boolean;
  readonly isSearch?: boolean;
  /** What it asks of a package module. */
  readonly package?: PackageQuery & { readonly isPresent: boolean };
}

/** One iteration of a promise, expanded, while it is being kept. */
export interface ActivePromise<A extends Attributes = Attributes> {
  readonly promiser: string;
  readonly attrs: Attrs<A>;
  readonly common: CommonAttrs;
  readonly node: PromiseNode;
  /** The expanded promisees. */
  readonly promisees: readonly string[];
  /** By its own `action_policy`, and so the same in every mode. For wording only. */
  readonly onlyWarns: boolean;
  /** Its changes must not be combined with another promise's. */
  readonly actsAlone: boolean;
  /** `focusOn` has no effect, and nobody is told of it, so an object that needs nothing may be left out. */
  readonly treatsAllAlike: boolean;
  /** How many changes it has yielded so far. */
  readonly changeCount: number;
  /** The worst that has been recorded so far; undefined before the first. */
  readonly outcome: Outcome | undefined;
  /**
   * Defines the outcome's classes at once; as in 3.21, one promise may have several outcomes. A promise that
   * records none and yields no change is kept.
   */
  record(outcome: Outcome): void;
  /** Says more of its latest change, at the inform level, if that was logged as made. */
  tell(message: string): void;
  /**
   * Work that goes with repairs but is none, such as renewing a package index. It has no outcome, and is left out,
   * giving undefined, whenever changes are held back.
   */
  chore<Result>(work: (host: Host) => Result): Result | undefined;
  /** From `apply`: lets the command run beside the agent. `conclude` gives the promise's outcome once it has ended. */
  inBackground(start: () => RunningCommand, conclude: (result: CommandResult) => Outcome): void;
  /** Whether a file's content may be quoted or stored. Without `content`, it is for the log, which hides secret values. */
  mayQuote(path: string, content?: Uint8Array): boolean;
  /** Called before a file's content goes into another. If that file is sensitive, the promise now is too. */
  drawOn(path: string): void;
  /** Has the promise tried again in its bundle's next pass, if anything has changed by then. */
  retry(): void;
  /** Logs the error and records the outcome, which a `Failure` brings with it. The check goes on. */
  fail(cause: string | Error, outcome?: Outcome): void;
  /**
   * Expands the promise anew, with `$(this.promiser)` standing for one object that it covers and with the
   * present `$(match.N)`. False when its `if` or `unless` rules that object out. Free if it mentions neither.
   * In attributes for which `awaitsMatch` holds, a missing `$(match.N)` is a mistake only once a change is yielded.
   */
  focusOn(promiser: string, awaitsMatch?: (attribute: string) => boolean): boolean;
}

export interface PromiseType<A extends Attributes = Attributes> extends PromiseSchema<A> {
  /**
   * - "locked", the default: once a run for each distinct expansion, subject to `ifelapsed`.
   * - "once-per-call": once each time that its bundle is called; for edits.
   * - "each-pass": it only defines things, so it is evaluated again as more becomes known, and not counted.
   */
  readonly repetition?: "locked" | "once-per-call" | "each-pass";
  /**
   * How the run's tally counts it.
   * - "itself", the default.
   * - "with-caller": it is part of the promise that called its bundle, and stands or falls with that one's change.
   * - "by-children": the promises of the bundle that it calls count in its place.
   */
  readonly counts?: "itself" | "with-caller" | "by-children";
  /** The promiser is a path, and may cover many objects, so conditions on `$(this.promiser)` wait for `focusOn`. */
  readonly promiserIsPattern?: boolean;
  /** While its promiser has an unresolved variable, the promise waits for the last pass. */
  readonly waitsForVariables?: boolean | "in-attributes-too";
  /** Attributes whose value, if it never comes, fails the promise. Lacking any other, it is passed over. */
  readonly failsWithout?: readonly string[];
  /** Unresolved text with which the promise would do harm, so that it must not go ahead as others do. */
  lackIn?(attrs: Attrs<A>): Lack | undefined;
  /** The promiser is a class, which stays undecided for as long as the promise has a gap. */
  readonly decidesClass?: boolean;
  /** Whether this promise, unlike others of its type, only defines something: it is then as "each-pass". */
  onlyDefines?(node: PromiseNode): boolean;
  /** Checked before the attributes are evaluated, since their functions may be dear. */
  isNeedless?(promiser: string, node: PromiseNode, context: CheckContext): boolean;
  /** With `background`, the promise may wait until the end of the run: it needs nothing but its attributes. */
  canRunLater?(promise: ActivePromise<A>): boolean;
  /**
   * The type's promises wait until the bundle has expanded them all and their locks are held. This sees them
   * together, and gives the order in which they are kept.
   */
  arrange?(promises: readonly ActivePromise<A>[], context: CheckContext): readonly ActivePromise<A>[];
  /** Whether the type itself fills this variable in, so that it is not missed beforehand. */
  fillsIn?(name: VariableName): boolean;
  /** Whether an `@(name)` that names nothing is meant to be left out, and so is no mistake. */
  dropsMissingLists?(attrs: Attrs<A>): boolean;
  /** The command that must accept each file that the promise writes. */
  validatorOf?(attrs: Attrs<A>): string | undefined;
  traitsOf?(promise: ActivePromise<A>): Traits;
  /** Looks at the host and yields what must change. Throwing `Failure` fails the promise. */
  check(promise: ActivePromise<A>, context: CheckContext): Changes | void;
}

export function definePromiseType<const A extends Attributes>(type: PromiseType<A>): PromiseType<A> {
  return type;
}
