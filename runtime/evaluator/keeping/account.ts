import { displayName } from "../../language/policy.ts";
import { lineOfPromise } from "../../language/positions.ts";
import type { PromiseNode } from "../../language/syntax_tree.ts";
import type { Log } from "../../output/log.ts";
import type { Traits } from "../promise_type.ts";
import type { ChangeEvent, OutcomeEvent, Place, ShownPromise } from "./events.ts";
import type { KeptPromise } from "./kept_promise.ts";
import { sensitivePromiser } from "./sensitivity.ts";

/** What is gathered about one promise. Most are only counted, so each field is redacted as it is read. */
export class Account implements ShownPromise, OutcomeEvent {
  outcome: OutcomeEvent["outcome"] = "kept";
  isCounted = true;
  changes: ChangeEvent[] = [];
  readonly errors: string[] = [];
  lastMessage: string | undefined;
  milliseconds = 0;
  readonly #promise: KeptPromise;
  readonly #log: Log;

  constructor(promise: KeptPromise, log: Log) {
    this.#promise = promise;
    this.#log = log;
  }

  get node(): PromiseNode {
    return this.#promise.node;
  }

  get type(): string {
    return this.node.section.type.text;
  }

  get isSensitive(): boolean {
    return this.#promise.isSensitive;
  }

  get promiser(): string {
    const { type, promiser } = this.#promise;
    return this.#log.concealed(this.isSensitive ? sensitivePromiser(type, promiser) : promiser);
  }

  get place(): Place {
    const { bundle, bundle: { file } } = this.node.section;
    return {
      bundle: displayName(bundle),
      file: file.path,
      absoluteFile: file.absolutePath,
      line: lineOfPromise(this.node),
    };
  }

  get handle(): string | undefined {
    const { handle } = this.#promise.common;
    return handle && this.#log.concealed(handle);
  }

  get comment(): string | undefined {
    const { comment } = this.#promise.common;
    return this.isSensitive ? undefined : comment && this.#log.concealed(comment);
  }

  get message(): string | undefined {
    return this.isSensitive ? undefined : this.lastMessage;
  }

  get action(): ShownPromise["action"] {
    const { common: { action }, promiser } = this.#promise;
    if (!action) return undefined;
    const { audit, log_level, measurement_class: name } = action;
    // `$(this.promiser)` is a common name for a measurement.
    const isShown = name !== undefined && !(this.isSensitive && name.includes(promiser));
    return { audit, log_level, measurement_class: isShown ? this.#log.concealed(name) : undefined };
  }

  get traits(): Traits {
    return this.#promise.type.traitsOf?.(this.#promise) ?? {};
  }
}
