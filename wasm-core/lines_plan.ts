/** What one promise would do to a document's lines. */
import { core, type Pointer, readText } from "./core.ts";
import { growing, type LinesExports } from "./lines_exports.ts";

const STEP_KINDS = [
  "delete",
  "insert",
  "rewrite",
  "no-separator",
  "too-few-fields",
  "not-convergent",
  "still-matches",
  "too-long",
] as const;
const FIRST_OBSTACLE = STEP_KINDS.indexOf("no-separator");
const STEP_WORDS = 7;

export interface Step {
  readonly kind: typeof STEP_KINDS[number];
  /** From 0, before any step is taken. */
  readonly line: number;
  /** The line that is deleted or inserted, or the line's new text. */
  readonly text: string;
  /** The field or line that is replaced. */
  readonly oldText: string;
  /** A deleted line's place in its block, or how many fields a line has. */
  readonly number: number;
}

/** The module holds one plan at a time, so use it before making the next. */
export class Plan {
  readonly #wasm = core<LinesExports>();
  readonly #document: Pointer;
  readonly #stepCount = this.#wasm.stepCount();
  /** How many lines it deletes, inserts or rewrites. */
  readonly editCount: number = this.#wasm.editCount();

  constructor(document: Pointer) {
    this.#document = document;
  }

  /** Makes a string of each line, so ask only to tell the user. */
  edits(): Step[] {
    return this.#steps(false);
  }

  /** Why some lines cannot be edited as promised. */
  obstacles(): Step[] {
    return this.#stepCount === this.editCount ? [] : this.#steps(true);
  }

  commit(): void {
    growing((wasm) => wasm.commitPlan(this.#document));
  }

  #steps(obstacles: boolean): Step[] {
    const text = this.#wasm.documentText(this.#document);
    const words = new Int32Array(
      this.#wasm.memory.buffer,
      this.#wasm.stepWords() >>> 0,
      this.#stepCount * STEP_WORDS,
    );
    const steps: Step[] = [];
    for (let at = 0; at < words.length; at += STEP_WORDS) {
      const [kind, line, offset, length, oldOffset, oldLength, number] = words.subarray(
        at,
        at + STEP_WORDS,
      );
      if (kind >= FIRST_OBSTACLE !== obstacles) continue;
      const oldText = readText(text + oldOffset, oldLength);
      steps.push({ kind: STEP_KINDS[kind], line, text: readText(text + offset, length), oldText, number });
    }
    return steps;
  }
}
