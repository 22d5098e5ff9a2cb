/** The contract between the evaluator and the promise types. */
import type { FileSystem } from "../host/files/file_system.ts";
import type { Host } from "../host/host.ts";
import type { PackageQuery } from "../host/packages/package.ts";
import type { Attributes, Attrs } from "../language/schema.ts";
import type { PromiseNode } from "../language/syntax_tree.ts";
import type { PromiseSchema } from "../language/vocabulary.ts";
import type { CommonAttrs } from "./common_attributes.ts";
import type { Context } from "./open_run.ts";
import type { Outcome } from "./keeping/outcome.ts";

interface ChangeDescription {
  /** A stable word for scripts, such as "create" or "set-mode". */
  readonly kind: string;
  /** The path, process, package or account that changes. */
  readonly target: string;
  /** Follows "Should" when the change is held back, and "Could not" when it fails: "create file '/x'". */
  readonly intent: string;
  /** Logged at the inform level once the change is made. */
  readonly done?: string;
  /** Replaces the warning that is made from `intent`; null for none. */
  readonly warning?: string | null;
  /** Old and new metadata, such as a mode, as `--diff` shows it. */
  readonly before?: string;
  readonly after?: string;
  /** The new path of a file that is moved. */
  readonly movesTo?: string;
  /** The local file from which the new content comes. */
  readonly copies?: string;
  /** What a package module installs or removes. `--simulate` takes such a change as made. */
  readonly packages?: readonly PackageQuery[];
  /** Old and new bytes of a file, undefined where there is no file. Called, if at all, before the change. */
  content?(): { readonly before: Uint8Array | undefined; readonly after: Uint8Array | undefined };
}

/**
 * One step of a repair. Only the runner takes it, so a dry run cannot write. The step has failed if it throws
 * `Failure`; otherwise the promise is repaired, unless the step returns another outcome.
 */
export type Change =
  & ChangeDescription
  & (
    /** Changes files only. A dry run rehearses it on an overlay, which later checks then see. */
    | { write(files: FileSystem): Outcome | void }
    /** Changes a document in memory; a dry run makes it too. */
    | { edit(): Outcome | void }
    /** Changes anything else; a dry run leaves it out. */
    | { apply(host: Host): Outcome | void }
  );

/** Each `yield` answers whether the change took effect, in fact or in rehearsal. */
export type Changes<Result = void> = Generator<Change, Result, boolean>;

/** One iteration of a promise, expanded, while it is being kept. */
export interface ActivePromise<A extends Attributes = Attributes> {
  readonly promiser: string;
  readonly attrs: Attrs<A>;
  readonly common: CommonAttrs;
  readonly node: PromiseNode;
  /** The expanded promisees. */
  readonly promisees: readonly string[];
  /** Changes will be held back, by a dry run or by `action_policy`. */
  readonly warnOnly: boolean;
  /** Its changes to files are logged as made: they are, or `--simulate` takes them to be. */
  readonly isToldAsMade: boolean;
  /** It, a promise that called it, or one of its edits is `sensitive`. */
  readonly isSensitive: boolean;
  /** The promiser as it may be shown and stored. */
  readonly shownPromiser: string;
  /** The worst that has been recorded so far; undefined before the first. */
  readonly outcome: Outcome | undefined;
  /**
   * Defines the outcome's classes at once; as in 3.21, one promise may have several outcomes. A promise that
   * records none and yields no change is kept.
   */
  record(outcome: Outcome): void;
  /** Has the promise tried again in its bundle's next pass, if anything has changed by then. */
  retry(): void;
  /** Logs the error and records the outcome, which a `Failure` brings with it. The check goes on. */
  fail(cause: string | Error, outcome?: Outcome): void;
  /**
   * Expands the promise anew, with `$(this.promiser)` standing for one object that it covers and with the
   * present `$(match.N)`. False when its `if` or `unless` rules that object out. Free if it mentions neither.
   */
  focusOn(promiser: string): boolean;
}

export interface PromiseType<A extends Attributes = Attributes> extends PromiseSchema<A> {
  /**
   * - "locked", the default: once a run for each distinct expansion, subject to `ifelapsed`.
   * - "once-per-call": once each time that its bundle is called; for edits.
   * - "each-pass": it only defines things, so it is evaluated again as more becomes known, and not counted.
   */
  readonly repetition?: "locked" | "once-per-call" | "each-pass";
  /** The promiser may cover many objects, so conditions on `$(this.promiser)` wait for `focusOn`. */
  readonly promiserIsPattern?: boolean;
  /** While its promiser has an unresolved variable, the promise waits for the last pass. */
  readonly waitsForVariables?: boolean | "in-attributes-too";
  /** Attributes whose value, if it never comes, fails the promise. Lacking any other, it is passed over. */
  readonly failsWithout?: readonly string[];
  /** Whether this promise, unlike others of its type, only defines something: it is then as "each-pass". */
  onlyDefines?(node: PromiseNode): boolean;
  /** Checked before the attributes are evaluated, since their functions may be dear. */
  isNeedless?(promiser: string, node: PromiseNode, context: Context): boolean;
  /** With `background`, the promise may wait until the end of the run: it needs nothing but its attributes. */
  canRunLater?(promise: ActivePromise<A>): boolean;
  /**
   * The type's promises wait until the bundle has expanded them all and their locks are held. This sees them
   * together, and gives the order in which they are kept.
   */
  arrange?(promises: readonly ActivePromise<A>[], context: Context): readonly ActivePromise<A>[];
  /** Variables that the type itself fills in, so that they are not missed beforehand. */
  readonly placeholders?: readonly string[];
  /** Looks at the host and yields what must change. Throwing `Failure` fails the promise. */
  check(promise: ActivePromise<A>, context: Context): Changes | void;
}

export function definePromiseType<const A extends Attributes>(type: PromiseType<A>): PromiseType<A> {
  return type;
}
