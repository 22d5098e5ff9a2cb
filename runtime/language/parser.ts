import { compact, NO_ITEMS } from "../base/compact.ts";
import { limitMessage, LIMITS } from "../base/limits.ts";
import { didYouMean } from "../base/suggest.ts";
import { type Diagnostic, Findings } from "./diagnostics.ts";
import { type Release, releaseOf } from "./releases.ts";
import { Derailed, Scanner } from "./scanner.ts";
import { type PromiseContent, SkimmedBody, SkimmedPromise } from "./skimmed_nodes.ts";
import { endOfBody, endOfPromise } from "./skimming.ts";
import {
  type Assignment,
  type Block,
  type Body,
  type Bundle,
  DEFAULT_NAMESPACE,
  type Expression,
  type Guard,
  type PolicyFile,
  type PromiseNode,
  type Scalar,
  type Section,
  type SourceFile,
  valueOf,
  type Word,
} from "./syntax_tree.ts";

const BLOCK_START = /(?:bundle|body|promise)\s+\w+\s+\w+/y;
const KEYWORDS = ["bundle", "body", "promise"];

class Parser {
  private readonly scanner: Scanner;
  private namespace: string = DEFAULT_NAMESPACE;
  private evaluationOrder: string | undefined;
  private readonly bundles: Bundle[] = [];
  private readonly bodies: Body[] = [];

  constructor(
    private readonly source: SourceFile,
    diagnostics: Diagnostic[],
    private readonly skims: boolean,
    release: Release,
  ) {
    this.scanner = new Scanner(source.text, new Findings(source, diagnostics), release);
  }

  parse(): PolicyFile {
    while (this.scanner.next !== undefined) {
      try {
        this.block();
      } catch (error) {
        if (!(error instanceof Derailed)) throw error;
        while (!this.atBlockOrEnd()) this.scanner.skipToken();
      }
    }
    this.scanner.finish();
    return { source: this.source, bundles: this.bundles, bodies: this.bodies };
  }

  private block(): void {
    const keyword = this.word("'bundle' or 'body'");
    const kind = keyword.text;
    if (kind !== "bundle" && kind !== "body" && kind !== "promise") {
      const hint = kind === "control" ? "did you mean 'body'?" : didYouMean(kind, KEYWORDS);
      throw this.scanner.fail(keyword, `expected 'bundle' or 'body', found '${kind}'`, hint);
    }
    const type = this.word(`the type of the ${kind}`);
    const name = this.word(`a name for the ${kind}`);
    const parameters = this.scanner.take("(")
      ? this.items(")", () => this.word("a parameter name").text)
      : [];
    this.scanner.expect("{");
    const head = {
      file: this.source,
      namespace: this.namespace,
      type,
      name,
      parameters,
      start: keyword.start,
      end: name.end,
    };
    if (kind === "bundle") this.bundle(head);
    else this.body(kind, head, this.scanner.lastEnd);
  }

  private bundle(head: Block): void {
    const sections: Section[] = [];
    const bundle: Bundle = { kind: "bundle", ...head, sections, evaluationOrder: this.evaluationOrder };
    this.bundles.push(bundle);
    let promises: PromiseNode[] = [];
    let guard: Guard | undefined;
    this.statements(() => {
      const { atQuote } = this.scanner;
      const skimmed = atQuote && this.skims && this.skimmedPromise(guard, sections[sections.length - 1]);
      if (skimmed) return void promises.push(skimmed);
      const type = atQuote ? undefined : this.scanner.sectionName();
      if (type) {
        sections.push({ type, promises: promises = [], bundle });
        guard = undefined;
        return;
      }
      if (sections.length === 0) throw this.scanner.unexpected("a promise type such as 'files:'");
      const opening = atQuote ? this.quotedOpening() : this.scanner.bareGuard();
      if (!opening) throw this.scanner.unexpected("a quoted promiser, a class guard or a promise type");
      if ("quoted" in opening) guard = opening;
      else promises.push(this.promise(opening, guard, sections[sections.length - 1]));
    });
    this.scanner.take("}");
  }

  /** A string at the start of a statement is a guard if `::` follows. */
  private quotedOpening(): Scalar | Guard {
    const scalar = this.scanner.quoted();
    if (!this.scanner.take("::")) return scalar;
    return { text: scalar.text, start: scalar.start, end: scalar.end, quoted: true };
  }

  private skimmedPromise(guard: Guard | undefined, section: Section): PromiseNode | undefined {
    const start = this.scanner.at, end = endOfPromise(this.source.text, start);
    if (end === undefined) return undefined;
    this.scanner.moveTo(end + 1);
    return new SkimmedPromise(guard, section, start, this.promiseContentFrom);
  }

  private readonly promiseContentFrom = (offset: number): PromiseContent => {
    this.scanner.moveTo(offset);
    return this.promiseContent(this.scanner.quoted());
  };

  private promise(promiser: Scalar, guard: Guard | undefined, section: Section): PromiseNode {
    const { promisee, assignments } = this.promiseContent(promiser);
    this.scanner.take(";");
    return { promiser, promisee, guard, assignments, section };
  }

  /** Stops at the promise's semicolon. */
  private promiseContent(promiser: Scalar): PromiseContent {
    const { scanner } = this;
    const promisee = scanner.take("->") ? this.expression(0) : undefined;
    if (promisee) scanner.take(",");
    if (scanner.next === ";") return { promiser, promisee, assignments: NO_ITEMS };
    const assignments = [this.assignment(undefined, "an attribute name or ';'")];
    while (scanner.take(",")) assignments.push(this.assignment(undefined, "an attribute name"));
    if (scanner.next !== ";") throw scanner.unexpected("',' or ';'");
    return { promiser, promisee, assignments: assignments.length > 1 ? compact(assignments) : assignments };
  }

  private body(kind: Body["kind"], head: Block, start: number): void {
    const end = this.skims && head.name.text !== "control" ? endOfBody(this.source.text, start) : undefined;
    if (end !== undefined) {
      this.bodies.push(new SkimmedBody(kind, head, () => this.bodyAssignmentsFrom(start)));
      return this.scanner.moveTo(end + 1);
    }
    const assignments: Assignment[] = [];
    const body: Body = { kind, ...head, assignments };
    this.bodies.push(body);
    this.bodyAssignments(assignments);
    this.scanner.take("}");
    if (head.type.text !== "file" || head.name.text !== "control") return;
    const [namespace, order] = [valueOf(body, "namespace"), valueOf(body, "evaluation_order")];
    if (namespace?.kind === "scalar") this.namespace = namespace.text;
    if (order?.kind === "scalar") this.evaluationOrder = order.text;
  }

  private bodyAssignmentsFrom(offset: number): Assignment[] {
    this.scanner.moveTo(offset);
    return this.bodyAssignments([]);
  }

  private bodyAssignments(assignments: Assignment[]): Assignment[] {
    let guard: Guard | undefined;
    this.statements(() => {
      const opening = this.scanner.atQuote ? this.quotedOpening() : this.scanner.bareGuard();
      if (opening && "quoted" in opening) {
        guard = opening;
        return;
      }
      if (opening) throw this.scanner.fail(opening, "expected an attribute name, found a string");
      assignments.push(this.assignment(guard, "an attribute name or a class guard"));
      this.scanner.expect(";");
    });
    return assignments;
  }

  /** Stops at the block's closing brace. A bad statement is skipped, so that later errors show too. */
  private statements(statement: () => void): void {
    while (this.scanner.next !== "}") {
      const next = this.scanner.next;
      const mayBeBlock = next === undefined || next === "b" || next === "p";
      if (mayBeBlock && this.atBlockOrEnd()) throw this.scanner.unexpected("'}'");
      try {
        statement();
      } catch (error) {
        if (!(error instanceof Derailed)) throw error;
        while (!this.scanner.take(";")) {
          if (this.atBlockOrEnd()) return;
          this.scanner.skipToken();
        }
      }
    }
  }

  private assignment(guard: Guard | undefined, expected: string): Assignment {
    const name = this.word(expected);
    this.scanner.expect("=>");
    return { name, value: this.expression(0), guard };
  }

  private expression(depth: number): Expression {
    const { scanner } = this;
    if (scanner.atQuote) return scanner.quoted();
    const start = scanner.at;
    if (depth > LIMITS.nestingDepth) {
      throw scanner.fail({ start, end: start + 1 }, limitMessage("nestingDepth"));
    }
    if (depth === 0 && scanner.take("{")) {
      return { kind: "list", items: this.items("}", () => this.expression(1)), start, end: scanner.lastEnd };
    }
    const reference = scanner.reference();
    const name = reference ?? scanner.qualifiedWord();
    if (!name) {
      throw scanner.unexpected(
        "a value",
        scanner.next === "{" ? "give the list a name, and pass @(name)" : undefined,
      );
    }
    if (scanner.take("(")) {
      // As in 3.21, a comma before the first argument is passed over.
      scanner.take(",");
      return {
        kind: "call",
        name,
        args: this.items(")", () => this.expression(depth + 1)),
        start,
        end: scanner.lastEnd,
      };
    }
    return reference ?? { kind: "scalar", form: "word", text: name.text, start, end: name.end };
  }

  private items<Item>(closer: string, item: () => Item): readonly Item[] {
    const items: Item[] = [];
    while (!this.scanner.take(closer)) {
      items.push(item());
      if (this.scanner.next !== closer && !this.scanner.take(",")) {
        throw this.scanner.unexpected(`',' or '${closer}'`);
      }
    }
    return compact(items);
  }

  private word(expected: string): Word {
    const word = this.scanner.word();
    if (!word) throw this.scanner.unexpected(expected);
    return word;
  }

  private atBlockOrEnd(): boolean {
    return this.scanner.next === undefined || this.scanner.looksAt(BLOCK_START);
  }
}

/** Gives all that could be read, and adds each syntax error to `diagnostics`. */
export function parsePolicy(
  source: SourceFile,
  diagnostics: Diagnostic[],
  release = releaseOf(undefined),
): PolicyFile {
  return new Parser(source, diagnostics, false, release).parse();
}

/** The same tree as `parsePolicy` gives, of a text in which that found no error. Its parts are parsed on demand. */
export function skimPolicy(source: SourceFile, release = releaseOf(undefined)): PolicyFile {
  return new Parser(source, [], true, release).parse();
}
