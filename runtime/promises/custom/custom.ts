/** Promise types that a policy declares with `promise agent NAME { … }`, and that a module implements. */
import { Failure } from "../../base/errors.ts";
import { type Json, type JsonObject } from "../../base/json.ts";
import { controlValues } from "../../evaluator/control_bodies.ts";
import { promiseBlock } from "../../controls/common.ts";
import { isPromiseFailure } from "../../evaluator/failures.ts";
import type { Outcome } from "../../evaluator/keeping/outcome.ts";
import {
  type ActivePromise,
  type CheckContext,
  definePromiseType,
  type PromiseType,
} from "../../evaluator/promise_type.ts";
import type { PreviewHost } from "../../host/host.ts";
import { lineOfPromise } from "../../language/positions.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import type { Body } from "../../language/syntax_tree.ts";
import { hasReference } from "../../language/template.ts";
import { Data, isList, isUnresolved, jsonOf, type Value } from "../../language/values.ts";
import { LOG_LEVELS, type LogLevel, type Messages } from "../../output/log.ts";
import type { Request } from "./messages.ts";
import { type Answer, type PromiseModule, promiseModules } from "./promise_module.ts";

const RESULT_CLASS_TAGS = ["source=promise-module"];

/** An attribute's value, or the attributes of the body that it names. */
type Given = Value | { readonly [name: string]: Given };

function isValue(given: Given): given is Value {
  return typeof given === "string" || given instanceof Data || isList(given as Value);
}

function isResolved(given: Given): boolean {
  return isValue(given) ? !isUnresolved(given) : Object.values(given).every(isResolved);
}

function asJson(given: Given): Json {
  return isValue(given)
    ? jsonOf(given)
    : new Map(Object.entries(given).map(([name, inner]) => [name, asJson(inner)]));
}

/** A promise's `log_level` can only hold back what the agent would show. */
function levelFor(given: unknown, log: Messages): LogLevel {
  if (given === undefined) return log.level;
  const named = LOG_LEVELS.find((level) => level === (given === "inform" ? "info" : given));
  if (!named) {
    log.warning(`The log_level '${given}' is not one of ${LOG_LEVELS.join(", ")}, so it counts as error`);
  }
  return log.shows(named ?? "error") ? named ?? "error" : log.level;
}

/** One promise's dealings with its module. */
class Consultation {
  private readonly subject: string;
  private readonly level: LogLevel;

  constructor(
    private readonly promise: ActivePromise,
    private readonly module: PromiseModule,
    private readonly context: CheckContext,
    /** The module is asked only to warn, and has undertaken to change nothing then. */
    private readonly warnOnly: boolean,
  ) {
    const { node, promiser } = promise;
    const place = `${node.section.bundle.file.path}:${lineOfPromise(node)}`;
    this.subject = `${node.section.type.text} promise with promiser '${promiser}' (${place})`;
    this.level = levelFor(promise.attrs.log_level, context.log);
  }

  isValid(): boolean {
    const answer = this.ask("validate_promise");
    if (answer.result === "valid") return true;
    this.expectLog(answer, ["error", "critical"], `No error(s) logged for invalid ${this.subject}`);
    return false;
  }

  evaluate(): Outcome {
    const { subject, context, warnOnly } = this;
    const answer = this.ask("evaluate_promise");
    for (const name of answer.classes) {
      context.classes.define(name, { scope: "bundle", tags: RESULT_CLASS_TAGS });
    }
    // A module logs at the inform level only to tell of a change.
    if (warnOnly && answer.levels.has("info")) {
      this.reportBug(
        `'info:' log messages reported for ${subject} while making changes on the system disabled`,
      );
    }
    switch (answer.result) {
      case "kept":
        return "kept";
      case "repaired":
        if (warnOnly) this.reportBug(`${subject} repaired while making changes on the system disabled`);
        this.expectLog(answer, ["info"], `Failed to log about changes made by a repaired ${subject}`);
        return "repaired";
      case "not_kept":
        if (warnOnly && answer.levels.has("warning")) return "warned";
        this.expectLog(
          answer,
          ["error", "critical"],
          `Failed to log ${warnOnly ? "warnings" : "errors"} for not kept ${subject}`,
        );
        return "failed";
      default: {
        const problem = answer.result === "error"
          ? "An unexpected error occurred"
          : `Unacceptable result '${answer.result ?? ""}'`;
        context.log.error(`${problem} in promise module '${this.module.path}', for ${subject}`);
        return "failed";
      }
    }
  }

  private ask(operation: Request["operation"]): Answer {
    const { node, promiser, attrs, common: { comment, handle } } = this.promise;
    const attributes = asJson(attrs as Given) as JsonObject;
    attributes.delete("log_level");
    if (comment !== undefined) attributes.set("comment", comment);
    if (handle !== undefined) attributes.set("handle", handle);
    if (this.warnOnly) attributes.set("action_policy", "warn");
    return this.module.ask({
      operation,
      log_level: this.level,
      promise_type: node.section.type.text,
      promiser,
      line_number: lineOfPromise(node),
      filename: node.section.bundle.file.path,
      attributes,
    });
  }

  private expectLog({ levels }: Answer, wanted: readonly LogLevel[], complaint: string): void {
    if (!wanted.some((level) => levels.has(level))) this.reportBug(complaint);
  }

  private reportBug(complaint: string): void {
    this.context.log.at("critical", `Bug in promise module - ${complaint}`);
  }
}

function moduleOf(block: Body, context: CheckContext, host: PreviewHost): PromiseModule {
  const { path, interpreter }: BodyAttrs<typeof promiseBlock> = controlValues(context, block, promiseBlock);
  if (path === undefined) throw new Failure(`Custom promise type '${block.name.text}' missing path`);
  return context.service(promiseModules)(host, path, interpreter);
}

function consult(
  promise: ActivePromise,
  block: Body,
  context: CheckContext,
  host: PreviewHost,
  warnOnly: boolean,
): Outcome {
  try {
    const module = moduleOf(block, context, host);
    if (warnOnly && !module.knowsActionPolicy) {
      throw new Failure(
        `Not making changes to the system, but the custom promise module '${module.path}' doesn't support action_policy`,
      );
    }
    const consultation = new Consultation(promise, module, context, warnOnly);
    return consultation.isValid() ? consultation.evaluate() : "failed";
  } catch (error) {
    if (!isPromiseFailure(error)) throw error;
    promise.fail(error);
    return promise.outcome ?? "failed";
  }
}

export function customPromiseType(block: Body): PromiseType {
  const name = block.name.text;
  return definePromiseType({
    name,
    doc: "A promise type that a module implements.",
    attributes: {},
    takesAnyAttribute: true,
    waitsForVariables: "in-attributes-too",
    *check(promise, context) {
      const target = promise.promiser;
      if (hasReference(target) || !isResolved(promise.attrs)) {
        throw new Failure(`${name} promise with promiser '${target}' has unresolved/unexpanded variables`);
      }
      yield {
        kind: "evaluate",
        target,
        intent: `evaluate ${name} promise '${target}'`,
        apply: (host) => consult(promise, block, context, host, false),
        preview: (host) => consult(promise, block, context, host, true),
      };
    },
  });
}
