/** What the parts of one copy share. */
import { compileRegex } from "../../../../wasm-core/regex.ts";
import { canonify } from "../../../base/canonify.ts";
import { agentControl } from "../../../controls/agent.ts";
import type { Entry } from "../../../host/files/file_system.ts";
import type { FileJob, Subject } from "../job.ts";
import type { Test } from "../search/criteria.ts";
import { fileSelector } from "../search/selector.ts";
import type { CopyFrom } from "./schema.ts";
import type { Source, SourceFile } from "./source.ts";

/** One file of the source, and the name that its copy has. */
export interface Pair {
  readonly from: SourceFile;
  readonly to: Entry;
  /** The name is known to be free. */
  readonly isFree?: boolean;
}

/** The source is a regular file. */
export interface RegularPair extends Pair {
  readonly present: Subject | undefined;
}

/** The paths of `files_single_copy` that have had their one source in this run. */
function singleCopies(): Set<string> {
  return new Set();
}

export class Copying {
  readonly selects: Test;
  /** Undefined unless agent control names some. */
  readonly #singles: { patterns: readonly string[]; done: Set<string> } | undefined;
  /** For each source file with several names, the path of its first copy. */
  readonly firstCopies = new Map<string, string>();

  constructor(readonly job: FileJob, readonly settings: CopyFrom, readonly source: Source) {
    this.selects = fileSelector(job);
    const patterns = job.context.control(agentControl).files_single_copy;
    this.#singles = patterns && { patterns, done: job.context.service(singleCopies) };
  }

  /** Whether `files_single_copy` says that the path has had its copy. */
  isSpokenFor(path: string): boolean {
    return this.#singles?.done.has(path) ?? false;
  }

  /** The path is now as its source says. */
  noteCurrent(path: string): void {
    // As in 3.21, a match of a part of the path will do.
    if (this.#singles?.patterns.some((pattern) => compileRegex(pattern).test(path))) {
      this.#singles.done.add(path);
    }
  }

  noteCopied(path: string): void {
    const { context, promise } = this.job;
    this.noteCurrent(path);
    const patterns = context.control(agentControl).files_auto_define ?? [];
    if (promise.outcome === "warned" || !patterns.some((pattern) => compileRegex(pattern).matches(path))) {
      return;
    }
    const name = `auto_${canonify(path)}`;
    this.job.promise.tell(`Auto defining class '${name}'`);
    context.classes.define(name, { tags: ["source=promise"] });
  }
}
