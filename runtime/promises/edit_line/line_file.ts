import { Lines, type UnreadFile } from "../../../wasm-core/lines.ts";
import type { Plan, Step } from "../../../wasm-core/lines_plan.ts";
import { Failure } from "../../base/errors.ts";
import type { Changes } from "../../evaluator/change.ts";
import type { Basis } from "../../host/files/steps/steps.ts";
import type { Attributes } from "../../language/schema.ts";
import { EditedFile, type EditJob } from "../files/edit/edited_file.ts";

const NEWLINE = 10;
const RETURN = 0x0d;

/** The subject of an edit_line bundle. */
export class LineFile extends EditedFile implements Disposable {
  readonly lines: Lines;
  /** What fills up a shorter replacement; only for a binary file, which is one with a NUL in it. */
  readonly padding: string | undefined;

  constructor(
    path: string,
    original: Uint8Array | UnreadFile,
    options: { joinsContinued?: boolean; mayBeMixed?: boolean; padding?: string },
  ) {
    super(path);
    this.lines = Lines.ofFile(original, options.joinsContinued, options.mayBeMixed);
    this.padding = options.padding && this.lines.original.includes(0) ? options.padding : undefined;
  }

  /** All its lines would be taken for one: deletions would miss, and insertions repeat what is there. */
  refuseLoneReturns(): void {
    if (this.lines.count !== 1) return;
    const { original } = this.lines;
    if (original.at(-1) === NEWLINE || original.includes(0) || !original.subarray(0, -1).includes(RETURN)) {
      return;
    }
    throw new Failure(
      `The lines of '${this.path}' end in CR alone, which cannot be edited; save it with LF or CRLF`,
    );
  }

  /** As in 3.21 the last line gets an ending, but not in a binary file, whose length may matter. */
  override changedContent(): Uint8Array | undefined {
    const content = this.lines.changedContent();
    if (!content || this.lines.original.at(-1) === NEWLINE || !content.includes(0)) return content;
    return content.subarray(0, -this.lines.ending.length);
  }

  basis(): Basis {
    const { lines } = this;
    return {
      get bytes() {
        return lines.original;
      },
    };
  }

  [Symbol.dispose](): void {
    this.lines[Symbol.dispose]();
  }
}

export type LineJob<A extends Attributes> = EditJob<A, LineFile>;

export interface Wording {
  intent(step: Step, index: number): string;
  report(step: Step, index: number): string;
}

export function* carryOut<A extends Attributes>(
  job: LineJob<A>,
  kind: string,
  plan: Plan,
  wording: Wording,
): Changes {
  if (plan.editCount === 0) return;
  yield* job.make({
    kind,
    intents: () => plan.edits().map(wording.intent),
    reports: () => plan.edits().map(wording.report),
    make: () => plan.commit(),
  });
}
