/** Keeps a services promise through systemd, for policy that has no bundle to do it. */
import { Failure } from "../../base/errors.ts";
import type { Change, Changes } from "../../evaluator/change.ts";
import { type HostView, Topic } from "../../host/host.ts";
import { controlUnit, type UnitAction, type UnitState } from "../../host/systemd.ts";
import type { ServicePromise } from "./schema.ts";

/** As the stock library reads these words: start and stop also hold for the next boot. */
const ACTIONS_BY_POLICY: ReadonlyMap<string, readonly UnitAction[]> = new Map([
  ["start", ["enable", "start"]],
  ["stop", ["stop", "disable"]],
  ["active", ["start"]],
  ["inactive", ["stop"]],
  ["enable", ["enable"]],
  ["enabled", ["enable"]],
  ["disable", ["disable"]],
  ["disabled", ["disable"]],
  ["restart", ["restart"]],
  ["reload", ["reload"]],
]);

interface Effect {
  readonly done: string;
  readonly effect: Partial<UnitState>;
  /** What is wrong while the effect is lacking. */
  shortfall(state: UnitState): string | undefined;
  /** By default, while the effect is lacking. */
  isNeeded?(state: UnitState): boolean;
}

const RUNNING: Omit<Effect, "done"> = {
  effect: { isActive: true, isCrashing: false },
  shortfall: ({ isActive, isCrashing }) =>
    isCrashing ? "it keeps dying" : isActive ? undefined : "it is not running",
};

const ACTIONS: Record<UnitAction, Effect> = {
  start: { ...RUNNING, done: "Started" },
  restart: { ...RUNNING, done: "Restarted", isNeeded: () => true },
  reload: { ...RUNNING, done: "Reloaded", isNeeded: (state) => state.isActive },
  stop: {
    done: "Stopped",
    effect: { isActive: false, isCrashing: false },
    shortfall: (state) => state.isActive ? "it is still running" : undefined,
  },
  enable: {
    done: "Enabled",
    effect: { isEnabled: true },
    shortfall: (state) => state.isEnabled === false ? "it does not start at boot" : undefined,
  },
  disable: {
    done: "Disabled",
    effect: { isEnabled: false },
    shortfall: (state) => state.isEnabled ? "it still starts at boot" : undefined,
  },
};

const UNITS = new Topic<UnitState>();

function change(action: UnitAction, name: string, view: HostView): Change {
  return {
    kind: `${action}-service`,
    target: name,
    intent: `${action} service '${name}'`,
    done: `${ACTIONS[action].done} service '${name}'`,
    apply: (host) => controlUnit(host.commands, action, name),
    shortfall: (host) => ACTIONS[action].shortfall(stateOf(host, name)),
    foresee: (model) => model.assume(UNITS, name, { ...stateOf(view, name), ...ACTIONS[action].effect }),
  };
}

function stateOf(host: HostView, name: string): UnitState {
  // systemctl would take a pattern for every unit that it matches.
  if (!/^[\w:.@\\-]+$/.test(name)) throw new Failure(`'${name}' cannot be the name of a systemd unit`);
  return host.assumed(UNITS, name) ?? host.unitState(name);
}

function promisedActions({ attrs }: ServicePromise): readonly UnitAction[] {
  const policy = attrs.service_policy ?? "start";
  const actions = ACTIONS_BY_POLICY.get(policy);
  if (!actions) {
    const known = [...ACTIONS_BY_POLICY.keys()].join(", ");
    throw new Failure(
      `The service_policy '${policy}' needs a service bundle; without one it must be one of ${known}`,
    );
  }
  const autostart = attrs.service_method?.service_autostart_policy;
  if (autostart === undefined) return actions;
  const atRunTime = actions.filter((action) => action !== "enable" && action !== "disable");
  return [autostart === "boot_time" ? "enable" : "disable", ...atRunTime];
}

/** False if one of them could not be started. */
function* requireDependencies(promise: ServicePromise, host: HostView, mayStart: boolean): Changes<boolean> {
  for (const name of promise.attrs.service_dependencies ?? []) {
    if (!RUNNING.shortfall(stateOf(host, name))) continue;
    if (!mayStart) {
      throw new Failure(`Service '${promise.promiser}' depends on '${name}', which is not running`);
    }
    if (!(yield change("start", name, host))) return false;
  }
  return true;
}

export function* keepWithSystemd(
  promise: ServicePromise,
  host: HostView,
  startsDependencies: boolean,
): Changes {
  const actions = promisedActions(promise);
  const state = stateOf(host, promise.promiser);
  if (!state.exists && actions.some((action) => action !== "stop" && action !== "disable")) {
    throw new Failure(`Service '${promise.promiser}' is not known to systemd`);
  }
  const willRun = actions.includes("start") || actions.includes("restart");
  if (willRun && !(yield* requireDependencies(promise, host, startsDependencies))) return;
  for (const action of actions) {
    const { isNeeded, shortfall } = ACTIONS[action];
    if (isNeeded?.(state) ?? shortfall(state)) yield change(action, promise.promiser, host);
  }
}
