import { Failure } from "../../../base/errors.ts";
import { commonControl } from "../../../controls/common.ts";
import type { CheckContext } from "../../../evaluator/promise_type.ts";
import { namedBody } from "../named_bodies.ts";
import { packageModuleBody } from "../schema.ts";
import { ModuleSource } from "./source.ts";

/** Brings the lists of the `package_inventory` modules up to date, without the network. */
export function refreshInventory(context: CheckContext): void {
  for (const name of context.control(commonControl).package_inventory ?? []) {
    try {
      const body = namedBody(context, packageModuleBody, name);
      if (!body) throw new Failure("there is no package_module body of that name");
      const source = new ModuleSource(context, name, body);
      source.installed();
      source.knownUpdates();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      context.log.error(`Could not take the package inventory of '${name}': ${error.message}`);
    }
  }
}
