import { Failure } from "../../base/errors.ts";
import type { Findings } from "../diagnostics.ts";
import { hasWord, type Release } from "../releases.ts";
import type { Kind, SyntaxType } from "../schema.ts";
import type { Assignment, Call, Expression, Scalar, Word } from "../syntax_tree.ts";
import { hasReference, listReferenceIn } from "../template.ts";
import type { Vocabulary } from "../vocabulary.ts";
import { arityProblem, callProblem } from "./calls.ts";

const LIST_TYPES: readonly SyntaxType[] = ["slist", "ilist", "rlist", "olist", "clist"];

export function isListType(type: SyntaxType): boolean {
  return LIST_TYPES.includes(type);
}

function canReturn(returns: SyntaxType, wanted: Kind): boolean {
  if (wanted.type === "data" || returns === "data") return wanted.type === returns;
  if (isListType(returns)) return isListType(wanted.type);
  // A string may turn out to hold anything, and anything scalar can be read as a string.
  return returns === "string" || returns === wanted.type ||
    !["int", "real", "irange", "rrange"].includes(wanted.type);
}

/** Checks the right-hand sides of assignments against their kinds, as far as literals allow. */
export class ValueChecker {
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly findings: Findings,
    private readonly release: Release,
  ) {}

  assignment({ name, value }: Assignment, kind: Kind, isCommon = false): void {
    this.requireWord(name, kind);
    const isFalse = kind.warningIfTrue && value.kind === "scalar" && /^(?:false|no|off)$/.test(value.text);
    const warning = isFalse ? undefined : kind.warning ?? kind.warningIfTrue;
    if (warning) this.findings.add("warning", "no-effect", name, warning);
    if (kind.type === "body" || kind.type === "bundle") {
      if (value.kind === "list") {
        this.wrongType(value, `'${name.text}' takes the name of a ${kind.type}, not a list`);
      }
      if (value.kind === "call") value.args.forEach((arg) => this.expression(arg));
    } else if (value.kind === "call") {
      if (!isCommon) this.knownFunction(value);
      this.expression(value);
      const returns = this.vocabulary.functions.get(value.name.text)?.returns;
      // `with` shows a container as JSON.
      if (returns && !canReturn(returns, kind) && name.text !== "with") {
        this.wrongType(
          value.name,
          `${value.name.text}() returns ${returns}, but '${name.text}' takes ${kind.type}`,
        );
      }
    } else if (value.kind === "list") {
      if (!isListType(kind.type)) {
        return this.wrongType(value, `'${name.text}' takes a single value, not a list`);
      }
      for (const item of value.items) {
        if (item.kind === "scalar") this.literal(item, kind, name.text);
        else if (item.kind === "call" && kind.listsBundles) item.args.forEach((arg) => this.expression(arg));
        else {
          if (item.kind === "call" && !isCommon) this.knownFunction(item);
          this.expression(item);
        }
      }
    } else if (isListType(kind.type) && !kind.acceptsScalar) {
      this.wrongType(value, `'${name.text}' takes a list`, "put the value in { }");
    } else if (kind.type !== "data") {
      this.literal(value, kind, name.text);
    }
  }

  /** For an expression of no known kind: only its calls can be checked. */
  expression(value: Expression): void {
    if (value.kind === "call") this.call(value);
    else if (value.kind === "list") value.items.forEach((item) => this.expression(item));
  }

  /** 3.21 asks this much of every policy. The other calls are loose ends, for the whole policy to judge. */
  private knownFunction(call: Call): void {
    const schema = this.vocabulary.functions.get(call.name.text);
    if (schema) return this.requireWord(call.name, schema);
    const problem = callProblem(call, this.vocabulary);
    if (problem) this.findings.error(problem.code, call.name, problem.message, problem.hint);
  }

  private call({ name, args }: Call): void {
    args.forEach((arg) => this.expression(arg));
    const schema = this.vocabulary.functions.get(name.text);
    if (!schema || arityProblem(name.text, schema, args.length)) return;
    args.forEach((arg, i) => {
      const param = schema.params[i] ?? schema.rest;
      if (!param) {
        return this.findings.add("warning", "no-effect", name, `${name.text}() ignores argument ${i + 1}`);
      }
      if (arg.kind !== "scalar" || param.collects || param.type === "string") return;
      this.literal(arg, param, `argument ${i + 1} of ${name.text}()`);
    });
  }

  private literal(value: Scalar, kind: Kind, owner: string): void {
    if (hasReference(value.text) || listReferenceIn(value.text) !== undefined) return;
    try {
      kind.read(value.text);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.findings.error("bad-value", value, `${owner}: ${error.message}`);
    }
  }

  private requireWord(name: Word, word: Pick<Kind, "since">): void {
    if (hasWord(this.release, word)) return;
    this.findings.error(
      "later-release",
      name,
      `'${name.text}' came with CFEngine ${word.since}, and this run follows ${this.release.name}`,
      `put it behind @if minimum_version(${word.since}), or name that release`,
    );
  }

  private wrongType(at: Expression | Call["name"], message: string, hint?: string): void {
    this.findings.error("wrong-type", at, message, hint);
  }
}
