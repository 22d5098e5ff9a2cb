/** What a promise type yields: a description of one repair, and the means to make it. */
import type { FileStep } from "../host/files/steps/steps.ts";
import type { Foreseen, Host, HostView, PreviewHost } from "../host/host.ts";
import type { PackageQuery } from "../host/packages/package.ts";
import type { Outcome } from "./keeping/outcome.ts";

/** A line for the log. One at the inform level is shown only if its change is logged as made. */
export interface Note {
  readonly level: "info" | "warning";
  readonly message: string;
}

export interface Description {
  /** A stable word for scripts, such as "create" or "set-mode". */
  readonly kind: string;
  /** The path, process, package or account that changes. */
  readonly target: string;
  /** Follows "Should" when the change is held back, and "Could not" when it fails: "create file '/x'". */
  readonly intent: string;
  /** Logged at the inform level once the change is made. */
  readonly done?: string;
  /** Logged before `done`. Plain text is at the inform level. */
  readonly notes?: readonly (Note | string)[];
  /** Replaces the warning that is made from `intent`; null for none. */
  readonly warning?: string | null;
  /** Old and new metadata, such as a mode, as `--diff` shows it. */
  readonly before?: string;
  readonly after?: string;
  /** It only tells something, so it counts as kept, and is held back wherever commands count as not run. */
  readonly isReport?: boolean;
}

/** Changes files only. A dry run takes the steps on an overlay, which later checks then see. */
export interface FileChange extends Description {
  readonly steps: readonly FileStep[];
  /** Moves aside what is in the way: only once `steps` are staged, and back again if they fail. */
  readonly clearing?: FileChange;
}

/** Changes something in memory, such as a document, so a dry run makes it too. */
export interface Edit extends Description {
  edit(): Outcome | void;
  readonly lines?: {
    /** Each of its parts, as it follows "Should". */
    intents(): string[];
    /** Each of its parts, once made. */
    reports(): string[];
    /** Where they wait for the change that saves the document. */
    readonly untold: Note[];
  };
}

/** Changes anything else. It has failed if it throws `Failure`, and is a repair unless it gives another outcome. */
export interface Action extends Description {
  apply(host: Host): Outcome | void;
  /** What `apply` gives if all goes well, which a prediction takes for granted; "repaired" by default. */
  readonly onSuccess?: Outcome;
  /** `apply` only starts it, by `inBackground`, and gives "skipped". Its end is told later, and defines no class. */
  readonly endsLater?: boolean;
  /** Looks again after a repair, since a tool's exit code is no proof. What it finds still wrong fails the change. */
  shortfall?(host: HostView): string | undefined;
  /** Tells a dry run's later checks what `apply` would have brought about. */
  foresee?(model: Foreseen): void;
  /** Logs what `apply` would have begun with, when it is held back. */
  announce?(): void;
  /** Takes the place of `apply` when that is held back. Policy or a module vouches that it changes nothing. */
  preview?(host: PreviewHost): Outcome;
  /** What a package module installs or removes. `--simulate` takes such a change as made. */
  readonly packages?: readonly PackageQuery[];
}

export type Change = FileChange | Edit | Action;

/** Many file changes, whose content the door may stage and flush together. Each is still made, or fails, alone. */
export interface Batch {
  readonly ahead: readonly FileChange[];
  /** Yields each of them at its turn, among any others. */
  readonly changes: Changes;
}

/** Each `yield` answers whether the check may go on as if the change were made. It does not say whether it was. */
export type Changes<Result = void> = Generator<Change | Batch, Result, boolean>;
