/** The checks that need only one file: names, types and ranges. */
import { classSyntaxError } from "../../../wasm-core/classes.ts";
import { didYouMean, nearestName } from "../../base/suggest.ts";
import { type Diagnostic, Findings } from "../diagnostics.ts";
import { isControlBody } from "../policy.ts";
import { type Release, releaseOf } from "../releases.ts";
import { type Attributes, type BodyType, declaredName, type Kind } from "../schema.ts";
import type { Body, Bundle, Expression, Guard, PolicyFile, PromiseNode, Word } from "../syntax_tree.ts";
import { bodyTypesOf, BUNDLE_TYPES, type PromiseSchema, type Vocabulary } from "../vocabulary.ts";
import { isIdle } from "./idle_promises.ts";
import { isRemovedAttribute } from "./removed.ts";
import { ValueChecker } from "./values.ts";

const RESERVED_BUNDLE_NAMES = ["sys", "this", "const", "mon", "match", "edit"];
const BARE_NAME = /^\w+$/;

/** The kind of a promise's attribute, with its declared name. */
export function promiseAttribute(
  vocabulary: Vocabulary,
  type: PromiseSchema,
  written: string,
): { name: string; kind: Kind } | undefined {
  const attributes: Attributes = Object.hasOwn(vocabulary.commonAttributes, written)
    ? vocabulary.commonAttributes
    : type.attributes;
  const name = declaredName(attributes, written);
  return name === undefined ? undefined : { name, kind: attributes[name] };
}

class FileChecker {
  private readonly values: ValueChecker;
  private lastGuard: Guard | undefined;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly findings: Findings,
    private readonly release: Release,
  ) {
    this.values = new ValueChecker(vocabulary, findings, release);
  }

  bundle(bundle: Bundle): void {
    const allowed = BUNDLE_TYPES.get(bundle.type.text);
    if (!allowed) {
      const hint = didYouMean(bundle.type.text, BUNDLE_TYPES.keys());
      return this.findings.error(
        "unknown-bundle-type",
        bundle.type,
        `Unknown bundle type '${bundle.type.text}'`,
        hint,
      );
    }
    if (RESERVED_BUNDLE_NAMES.includes(bundle.name.text)) {
      this.findings.error(
        "reserved-name",
        bundle.name,
        `'${bundle.name.text}' is a scope of built-in variables, so no bundle can have that name`,
      );
    }
    for (const section of bundle.sections) {
      // A section of another name may be of a custom type, which only the whole policy can tell.
      const type = allowed.includes(section.type.text)
        ? this.vocabulary.promiseTypes.get(section.type.text)
        : undefined;
      // The manual's own types leave their names free for custom ones too.
      if (type && type.origin === "manual" && bundle.type.text === "agent") continue;
      for (const promise of section.promises) this.promise(promise, type);
    }
  }

  promise(promise: PromiseNode, type: PromiseSchema | undefined): void {
    if (!type?.guardIsLabel) this.guard(promise.guard);
    const { promiser } = promise;
    if (promiser.text === "$()" || promiser.text === "${}") {
      this.findings.error("bad-promise", promiser, "Empty variable reference");
    }
    if (!type) {
      return promise.assignments.forEach(({ value }) =>
        value.kind === "list" && this.values.expression(value)
      );
    }
    if (this.release.idlePromiseWarning === "validation" && isIdle(promise, this.vocabulary)) {
      const message = `No action requested for ${type.name} promise with promiser '${promiser.text}'`;
      this.findings.add("warning", "sanity-check", promiser, message);
    }
    if (promise.assignments.length === 0 && !type.validate) return;
    const attributes = new Map<string, Expression>();
    for (const assignment of promise.assignments) {
      const attribute = promiseAttribute(this.vocabulary, type, assignment.name.text);
      if (!attribute) {
        this.unknownAttribute(
          assignment.name,
          `promise type '${type.name}' in bundle with type '${promise.section.bundle.type.text}'`,
          {
            ...this.vocabulary.commonAttributes,
            ...type.attributes,
          },
        );
        continue;
      }
      attributes.set(attribute.name, assignment.value);
      this.values.assignment(
        assignment,
        attribute.kind,
        Object.hasOwn(this.vocabulary.commonAttributes, attribute.name),
      );
    }
    for (const problem of type.validate?.({ promiser: promise.promiser.text, attributes }) ?? []) {
      this.findings.error("bad-promise", promise.promiser, problem);
    }
  }

  body(body: Body): void {
    this.header(body);
    const type = this.typeOfBody(body);
    for (const assignment of body.assignments) {
      this.guard(assignment.guard);
      const written = assignment.name.text;
      if (!type || (!isControlBody(body) && (written === "inherit_from" || written === "meta"))) continue;
      const name = declaredName(type.attributes, written);
      if (name) this.values.assignment(assignment, type.attributes[name]);
      else if (isRemovedAttribute(type.name, written)) {
        this.findings.add(
          "warning",
          "removed",
          assignment.name,
          `Removed constraint '${written}' has no effect`,
        );
      } else {this.unknownAttribute(
          assignment.name,
          `'body ${body.type.text} ${body.name.text}'`,
          type.attributes,
        );}
    }
  }

  private header({ kind, type, name, parameters }: Body): void {
    const refuse = (at: Word, message: string) => this.findings.error("bad-header", at, message);
    if (kind === "body") {
      if (name.text === "control" && parameters.length > 0) {
        refuse(name, "a control body takes no parameters");
      }
    } else if (type.text !== "agent") {
      refuse(type, `custom promise types are for 'agent', not for '${type.text}'`);
    } else if (
      BUNDLE_TYPES.get("agent")!.includes(name.text) && !this.vocabulary.promiseTypes.get(name.text)?.origin
    ) {
      refuse(name, `'${name.text}' is a built-in promise type, so no custom one can have that name`);
    }
  }

  /** Undefined for a type that is not built in; custom promise types may bring their own. */
  private typeOfBody(body: Body): BodyType | undefined {
    if (body.kind === "promise") return this.vocabulary.controlBodies.get("promise");
    const control = this.vocabulary.controlBodies.get(body.type.text);
    return control ?? bodyTypesOf(this.vocabulary).get(body.type.text);
  }

  private guard(guard: Guard | undefined): void {
    if (!guard || guard === this.lastGuard || guard.quoted) return;
    this.lastGuard = guard;
    if (BARE_NAME.test(guard.text)) return;
    const problem = classSyntaxError(guard.text);
    if (problem) {
      this.findings.error("class-syntax", guard, `syntax error in this class expression: ${problem}`);
    }
  }

  private unknownAttribute(name: Word, owner: string, attributes: Attributes): void {
    const spellings = Object.entries(attributes).flatMap((
      [declared, kind],
    ) => [declared, ...kind.aliases ?? []]);
    const home = [...bodyTypesOf(this.vocabulary).values()].find((type) =>
      declaredName(type.attributes, name.text)
    );
    const near = nearestName(name.text, spellings);
    const hint = near ? `did you mean '${near}'?` : home && `it belongs in a ${home.name} body`;
    this.findings.error("unknown-attribute", name, `Unknown attribute '${name.text}' for ${owner}`, hint);
  }
}

export function checkFile(
  file: PolicyFile,
  vocabulary: Vocabulary,
  diagnostics: Diagnostic[],
  release: Release,
): void {
  const checker = new FileChecker(vocabulary, new Findings(file.source, diagnostics), release);
  for (const bundle of file.bundles) checker.bundle(bundle);
  for (const body of file.bodies) checker.body(body);
}

export function checkPromise(
  promise: PromiseNode,
  type: PromiseSchema,
  vocabulary: Vocabulary,
  findings: Findings,
): void {
  new FileChecker(vocabulary, findings, releaseOf(undefined)).promise(promise, type);
}
