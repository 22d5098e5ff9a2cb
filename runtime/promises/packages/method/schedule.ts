/** Plans a bundle's `package_method` promises together, and keeps each as planned. */
import { Failure } from "../../../base/errors.ts";
import type { Change, Changes } from "../../../evaluator/change.ts";
import { isSuccess, type Outcome, worseOutcome } from "../../../evaluator/keeping/outcome.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import type { Host } from "../../../host/host.ts";
import { verdictsOn } from "../../exit_codes.ts";
import { namedBody } from "../named_bodies.ts";
import type { PackagePromise } from "../schema.ts";
import { Batch } from "./batch.ts";
import { updateIndexesIfDue } from "./lists.ts";
import { Manager } from "./manager.ts";
import { type Action, type Operation, Planner, wantedPackages } from "./plan.ts";
import { requireSanity } from "./sanity.ts";
import { packageMethodBody } from "./schema.ts";

/** In the order in which they are carried out. */
const ACTIONS: Record<Action, { kind: string; gerund: string }> = {
  delete: { kind: "remove-package", gerund: "uninstalling" },
  add: { kind: "install-package", gerund: "installing" },
  update: { kind: "update-package", gerund: "updating" },
  patch: { kind: "patch-package", gerund: "patching" },
  verify: { kind: "verify-package", gerund: "verifying" },
};

interface Step extends Operation {
  readonly batch: Batch;
}

const plansOfRun = () => new WeakMap<PackagePromise, readonly Step[] | Failure>();

function managerFor(promise: PackagePromise, context: CheckContext): Manager {
  const method = promise.attrs.package_method ?? namedBody(context, packageMethodBody, "generic");
  if (!method) {
    throw new Failure(
      "Old package promise failed sanity check: it has neither a 'policy' nor a 'package_method'",
    );
  }
  requireSanity(promise, method);
  return new Manager(method, context);
}

function plan(promise: PackagePromise, context: CheckContext, shared: Map<string, Batch>): Step[] {
  const manager = managerFor(promise, context);
  promise.chore((host) => updateIndexesIfDue(manager, host));
  const operations = wantedPackages(promise, manager).toReversed()
    .flatMap((wanted) => new Planner(promise, manager, wanted).operations());
  return operations.map((operation) => {
    const { action, command, id } = operation;
    const isBulk = manager.method.package_changes === "bulk" || command.endsWith("$");
    const isShared = isBulk && !promise.actsAlone && action !== "verify";
    const key = `${action} ${manager.method.package_commands_useshell} ${command}`;
    const batch = (isShared ? shared.get(key) : undefined) ?? new Batch(manager, action, command);
    if (isShared) shared.set(key, batch);
    batch.ids.add(id);
    return { ...operation, batch };
  }).sort((a, b) => rankOf(a) - rankOf(b));
}

function rankOf(step: Step | undefined): number {
  return step ? Object.keys(ACTIONS).indexOf(step.action) : -1;
}

/** Removals come first. Within an action 3.21 goes from the last promise to the first, and policy may rely on it. */
export function schedule(promises: readonly PackagePromise[], context: CheckContext): PackagePromise[] {
  const plans = context.service(plansOfRun);
  const shared = new Map<string, Batch>();
  const ranked = promises.toReversed().map((promise) => {
    try {
      const steps = plan(promise, context, shared);
      plans.set(promise, steps);
      return { promise, rank: rankOf(steps[0]) };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      plans.set(promise, error);
      return { promise, rank: -1 };
    }
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ promise }) => promise);
}

function carryOut(
  promise: PackagePromise,
  { batch, id, wasNeedless }: Step,
  context: CheckContext,
  host: Host,
): Outcome {
  const verdicts = verdictsOn(
    batch.result(host, promise.promiser).result,
    promise.common,
    promise.promiser,
    context.release,
  );
  for (const { level, message } of verdicts) context.log.at(level, message);
  const outcome = verdicts.map(({ outcome }) => outcome).reduce(worseOutcome);
  for (const other of verdicts) if (other.outcome !== outcome) promise.record(other.outcome);
  if (isSuccess(outcome)) return wasNeedless?.() ? "kept" : outcome;
  promise.fail(
    batch.ids.size > 1
      ? `Bulk package schedule execution failed somewhere - unknown outcome for '${id}'`
      : `Package schedule execution failed for '${id}'`,
    outcome,
  );
  return outcome;
}

function changeFor(promise: PackagePromise, step: Step, context: CheckContext): Change {
  const { kind, gerund } = ACTIONS[step.action];
  return {
    kind,
    target: step.id,
    intent: `${step.action} package '${step.id}'`,
    warning: `Need to repair promise '${promise.promiser}' by '${gerund}' package '${step.id}'`,
    apply: (host) => carryOut(promise, step, context, host),
    shortfall: step.shortfall,
    announce: () => promise.onlyWarns || step.batch.announce(promise.promiser),
  };
}

export function* keepAsScheduled(promise: PackagePromise, context: CheckContext): Changes {
  const steps = context.service(plansOfRun).get(promise) ?? [];
  if (steps instanceof Failure) throw steps;
  for (const step of steps) {
    if (step.action === "verify") {
      const fault = step.batch.fault();
      if (fault !== undefined) promise.fail(`Package '${step.id}' failed verification: ${fault}`);
      continue;
    }
    yield changeFor(promise, step, context);
  }
}
