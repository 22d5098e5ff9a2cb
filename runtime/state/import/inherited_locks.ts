/**
 * CFEngine's locks end in a digest that Troth cannot work out, but begin with the bundle, the promise type and an
 * operand that is made from the promiser. A promise that has not run under Troth goes by the latest that may be its own.
 */
import { canonify } from "../../base/canonify.ts";
import type { StateReader, StateWriter } from "../access.ts";
import { INHERITED_MARK } from "./former_databases.ts";

/** CFEngine cuts each part of a lock's name here. */
const PART_LENGTH = 100;
/** It sorts after every character of an operand. */
const HIGHEST = "~";

/** The bundle's name has no namespace. */
export interface LockScope {
  readonly bundle: string;
  readonly type: string;
}

export interface LockedPromise extends LockScope {
  readonly promiser: string;
  readonly attrs: Readonly<Record<string, unknown>>;
}

/** An operand in full, or as much of its start as is certain. */
type Operand = { readonly whole: string } | { readonly start: string };

function commandOperand({ promiser, attrs }: LockedPromise): Operand {
  return { whole: [promiser, attrs.args ?? [], attrs.arglist ?? []].flat().join(" ") };
}

/** Each file that a pattern matches has a lock of its own. */
function fileOperand({ promiser, attrs }: LockedPromise): Operand {
  const sign = attrs.pathtype === "literal"
    ? -1
    : promiser.search(attrs.pathtype === "regex" ? /[^\w/-]/ : /[*+[(]/);
  return sign < 0 ? { whole: promiser } : { start: promiser.slice(0, promiser.lastIndexOf("/", sign) + 1) };
}

/** The arguments follow without a gap, but a list stands there by its name. */
function methodOperand({ promiser, attrs }: LockedPromise): Operand {
  const { args = [] } = (attrs.usebundle ?? {}) as { args?: readonly unknown[] };
  const start = `method_${promiser}_`;
  return args.every((arg) => typeof arg === "string") ? { whole: start + args.join("") } : { start };
}

function operandsOf(promise: LockedPromise): Operand[] {
  const { promiser } = promise;
  switch (promise.type) {
    case "commands":
      return [commandOperand(promise)];
    case "files":
      return [fileOperand(promise)];
    case "methods":
      return [methodOperand(promise)];
    case "packages":
      return [{ start: `package_${promiser}_` }, { start: `new_package_${promiser}_` }];
    case "processes":
      return [{ start: `proc_${promiser}_` }];
    case "users":
      return [{ start: `user_${promiser}_` }];
    case "reports":
    case "services":
    case "storage":
      return [{ whole: promiser }];
    default:
      return [{ start: "" }];
  }
}

function keyOf({ bundle, type }: LockScope, operand: string): string {
  return INHERITED_MARK +
    [bundle, type, operand].map((part) => canonify(part.slice(0, PART_LENGTH))).join(".");
}

/** The label, which reports show, leaves the operand out, since the promise may be sensitive. */
export function inheritLock(state: StateWriter, scope: LockScope, operand: string, finishedAt: number): void {
  state.run(
    `INSERT INTO locks (digest, label, finished_at) VALUES (?1, ?2, ?3)
     ON CONFLICT DO UPDATE SET finished_at = max(finished_at, ?3)`,
    keyOf(scope, operand),
    `${scope.bundle}.${scope.type}.(from CFEngine)`,
    finishedAt,
  );
}

/** When CFEngine last kept the promise, or one that its locks do not tell from it. */
export function inheritedFinish(state: StateReader, promise: LockedPromise): number | undefined {
  const times = operandsOf(promise).flatMap((operand) => {
    const first = keyOf(promise, "whole" in operand ? operand.whole : operand.start);
    const sql = "SELECT max(finished_at) AS time FROM locks WHERE digest BETWEEN ? AND ?";
    return state.get<{ time: number | null }>(sql, first, "whole" in operand ? first : first + HIGHEST)
      ?.time ?? [];
  });
  return times.length > 0 ? Math.max(...times) : undefined;
}
