import type { Host } from "../../host/host.ts";
import { PolicyWatch } from "../../session/policy_watch.ts";
import type { SessionOptions } from "../../session/session.ts";
import type { ServerPolicy } from "./policy.ts";
import { readServerPolicy } from "./read_policy.ts";

export class PolicySource extends PolicyWatch {
  constructor(options: Omit<SessionOptions, "component"> & { readonly host: Host }) {
    super({ ...options, component: "server" });
  }

  /** Undefined, with the errors logged, when the policy is invalid. Throws `Failure` when it cannot be served. */
  load(): ServerPolicy | undefined {
    return this.inSession((session) => session.load() ? readServerPolicy(session.context) : undefined);
  }
}
