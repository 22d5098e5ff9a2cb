import type { Policy } from "../language/policy.ts";
import type { Release } from "../language/releases.ts";
import type { BodyAttrs, BodyType } from "../language/schema.ts";
import type { Call, Expression } from "../language/syntax_tree.ts";
import type { Value } from "../language/values.ts";
import type { Vocabulary } from "../language/vocabulary.ts";
import type { Messages } from "../output/log.ts";
import type { HostView } from "../host/host.ts";
import type { ClassStore } from "./classes.ts";
import type { Frame } from "./frames.ts";
import type { Gaps } from "./gaps.ts";
import type { Revision } from "./revision.ts";
import type { VariableStore } from "./variables.ts";

/** What expansion is given: the policy, its variables and classes, and nothing of the host. */
export interface Evaluation {
  readonly language: Vocabulary;
  readonly policy: Policy;
  readonly release: Release;
  /** The hard class and control body of the program: "agent", "server", "common" for cf-promises, … */
  readonly component: string;
  readonly self: HostView["self"];
  readonly variables: VariableStore;
  readonly classes: ClassStore;
  readonly revision: Revision;
  readonly gaps: Omit<Gaps, "isStrict">;
  readonly log: Messages;
  readonly frame: Frame;
  /** Outermost first; the first is outside any bundle. */
  readonly frames: readonly Frame[];
  readonly namespace: string;
  /** Further `this` variables, such as `k` and `v`, that `withThis` has set. */
  readonly thisExtras: ReadonlyMap<string, string>;
  /** The evaluated control bodies, by type. */
  readonly controls: Map<string, Readonly<Record<string, unknown>>>;

  control<B extends BodyType>(type: B): BodyAttrs<B>;
  /** Undefined when a function has no result, or cannot be called yet. */
  evaluate(expression: Expression): Value | undefined;
  callFunction(call: Call): Value | undefined;
  /** Reads data as the function of that name does. */
  readAs(name: "parseyaml" | "readdata", args: readonly Value[]): Value | undefined;
  inFrame<Result>(frame: Frame, inheritClasses: boolean, work: () => Result): Result;
  /** Runs `work` with `$(this.NAME)` set for each of `values`, in the bundles that it calls too. */
  withThis<Result>(values: Readonly<Record<string, string>>, work: () => Result): Result;
  /** Logs an error about the policy, with the place of the current promise: once, however many passes meet it. */
  reportOnce(message: string, level?: "error" | "warning"): void;
  /** This run's one instance of something, such as a cache or a pool, made by `create` on first use. */
  service<Service>(create: (context: this) => Service): Service;
}
