import { Failure } from "../../base/errors.ts";
import type { Change, Changes } from "../../evaluator/change.ts";
import { classExpressionHolds } from "../../evaluator/conditions.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import type { Host } from "../../host/host.ts";
import type { Guest, GuestAction, GuestState, Hypervisor } from "../../host/libvirt.ts";
import { comesTrueWithin } from "../../host/processes/waiting.ts";
import { guestXml, networkXml } from "./descriptions.ts";
import { GUEST_ATTRIBUTES, type GuestPromise } from "./schema.ts";

type PromisedState = NonNullable<GuestPromise["attrs"]["environment_state"]>;

const DRIVERS: Readonly<Record<string, { uri: string; domainType: string } | undefined>> = {
  kvm: { uri: "qemu:///system", domainType: "kvm" },
  xen: { uri: "xen:///system", domainType: "xen" },
  vbox: { uri: "vbox:///session", domainType: "vbox" },
  esx: { uri: "esx://127.0.0.1", domainType: "vmware" },
  test: { uri: "test:///default", domainType: "test" },
};

/** How a guest that exists gets from its state to the promised one. */
const TRANSITIONS: Record<PromisedState, Partial<Record<GuestState, readonly GuestAction[]>>> = {
  create: { off: ["start"] },
  running: { off: ["start"], paused: ["resume"] },
  suspended: { off: ["start", "suspend"], running: ["suspend"] },
  down: { running: ["shutdown"], paused: ["resume", "shutdown"] },
  delete: { running: ["destroy"], paused: ["destroy"], stopping: ["destroy"] },
};

const WORDING: Record<GuestAction, readonly [intent: string, done: string]> = {
  start: ["start", "Started"],
  resume: ["resume", "Resumed"],
  suspend: ["suspend", "Suspended"],
  shutdown: ["shut down", "Asked for the shutdown of"],
  destroy: ["delete", "Deleted"],
};

/** The states that show an action to have worked. */
const RESULTS: Record<GuestAction, readonly GuestState[]> = {
  start: ["running"],
  resume: ["running"],
  suspend: ["paused"],
  shutdown: ["stopping", "off", "absent"],
  destroy: ["off", "absent"],
};

/** Shutting down and giving up memory are requests, which the guest meets in its own time or not at all. */
const SECONDS_FOR_REQUEST = 60;

interface Means {
  act(hypervisor: Hypervisor, host: Host): void;
  shortfall(guest: Guest): string | undefined;
  readonly isRequest?: boolean;
}

function guestChange(
  kind: string,
  { name, uri }: { readonly name: string; readonly uri: string },
  [intent, done]: readonly string[],
  { act, shortfall, isRequest }: Means,
): Change {
  return {
    kind: `${kind}-guest`,
    target: name,
    intent: `${intent} guest '${name}'`,
    done: `${done} guest '${name}'`,
    apply: (host) => act(host.hypervisor(uri), host),
    shortfall(host) {
      const look = () => shortfall(host.hypervisor(uri).guest(name));
      return isRequest && comesTrueWithin(SECONDS_FOR_REQUEST, () => !look()) ? undefined : look();
    },
  };
}

function outside(states: readonly GuestState[]): Means["shortfall"] {
  return ({ state }) => states.includes(state) ? undefined : `the guest is ${state}`;
}

function* keepResources(
  { promiser: name, attrs }: GuestPromise,
  guest: Guest,
  uri: string,
): Changes {
  const { env_cpus: cpus, env_memory: memory } = attrs.environment_resources ?? {};
  if (cpus !== undefined && cpus !== guest.cpus) {
    yield guestChange("resize", { name, uri }, [`give ${cpus} processors to`, `Gave ${cpus} processors to`], {
      act: (hypervisor) => hypervisor.setCpus(name, cpus),
      shortfall: (now) => now.cpus === cpus ? undefined : `the guest has ${now.cpus ?? "none"}`,
    });
  }
  if (memory === undefined) return;
  // Hypervisors round memory up to a whole MiB.
  const shortfall = ({ memoryKiB = 0 }: Guest) =>
    Math.ceil(memory / 1024) === Math.ceil(memoryKiB / 1024) ? undefined : `the guest has ${memoryKiB} KiB`;
  if (!shortfall(guest)) return;
  const wording = [`give ${memory} KiB of memory to`, `Gave ${memory} KiB of memory to`];
  yield guestChange("resize", { name, uri }, wording, {
    act: (hypervisor) => hypervisor.setMemory(name, memory),
    shortfall,
    isRequest: true,
  });
}

function* keepGuest(
  promise: GuestPromise,
  uri: string,
  domainType: string,
  context: CheckContext,
): Changes {
  const {
    promiser: name,
    attrs: { environment_state: wanted = "create", environment_resources, environment_interface },
  } = promise;
  const guest = context.host.hypervisor(uri).guest(name);
  const shouldExist = wanted !== "down" && wanted !== "delete";
  if (guest.state === "absent") {
    if (!shouldExist) return;
    if (environment_interface?.env_addresses?.length) {
      context.log.warning(`env_addresses cannot be set from outside guest '${name}'; configure them in it`);
    }
    const xml = (host: Host) =>
      environment_resources?.env_spec ?? guestXml(promise, domainType, host.hypervisor(uri), host.files);
    yield guestChange("create", { name, uri }, ["create", "Created"], {
      act: (hypervisor, host) => hypervisor.createGuest(xml(host), wanted === "suspended"),
      shortfall: outside([wanted === "suspended" ? "paused" : "running"]),
    });
    return;
  }
  if (guest.state === "stopping" && shouldExist) throw new Failure(`Guest '${name}' is shutting down`);
  for (const action of TRANSITIONS[wanted][guest.state] ?? []) {
    const isDone = yield guestChange(action, { name, uri }, WORDING[action], {
      act: (hypervisor) => hypervisor.control(action, name),
      shortfall: outside(RESULTS[action]),
      isRequest: action === "shutdown",
    });
    if (!isDone) return;
  }
  if (shouldExist) yield* keepResources(promise, guest, uri);
}

function* keepNetwork(promise: GuestPromise, uri: string, context: CheckContext): Changes {
  const { promiser: name, attrs: { environment_state: wanted = "create", environment_resources } } = promise;
  if (wanted === "suspended") throw new Failure(`Network '${name}' cannot be suspended`);
  const state = context.host.hypervisor(uri).network(name);
  const shouldRun = wanted === "create" || wanted === "running";
  if (shouldRun === (state === "running")) return;
  const [verb, done] = shouldRun ? ["create", "Created"] : ["delete", "Deleted"];
  yield {
    kind: `${verb}-network`,
    target: name,
    intent: `${verb} network '${name}'`,
    done: `${done} network '${name}' - promise repaired`,
    apply: (host) =>
      state === "absent"
        ? host.hypervisor(uri).createNetwork(environment_resources?.env_spec ?? networkXml(promise))
        : host.hypervisor(uri).controlNetwork(shouldRun ? "start" : "destroy", name),
    shortfall(host) {
      const now = host.hypervisor(uri).network(name);
      return shouldRun === (now === "running") ? undefined : `the network is ${now}`;
    },
  };
}

function requireSanity({ promiser, attrs: { environment_resources: resources = {} } }: GuestPromise): void {
  // virsh would take a number for the id of some other guest.
  if (!/^(?!\d+$)\w[\w.+-]*$/.test(promiser)) {
    throw new Failure(`'${promiser}' cannot be the name of a guest or network`);
  }
  if (resources.env_spec !== undefined && Object.keys(resources).length > 1) {
    throw new Failure("Conflicting promise of both a spec and cpu/memory/disk resources");
  }
}

export const guestEnvironments = definePromiseType({
  name: "guest_environments",
  doc: "Keeps a virtual machine or virtual network in a state, through libvirt's `virsh`.",
  attributes: GUEST_ATTRIBUTES,
  check(promise, context) {
    const { environment_host: host, environment_type: type } = promise.attrs;
    if (host === undefined) throw new Failure("No environment_host defined for environment promise");
    requireSanity(promise);
    if (!classExpressionHolds(context, host)) return promise.record("skipped");
    if (type === undefined) throw new Failure("No environment_type defined for environment promise");
    const driver = DRIVERS[type.replace(/_net$/, "")];
    if (!driver) throw new Failure(`The environment_type '${type}' is not supported by libvirt`);
    return type.endsWith("_net")
      ? keepNetwork(promise, driver.uri, context)
      : keepGuest(promise, driver.uri, driver.domainType, context);
  },
});
