import type { ActivePromise } from "../../evaluator/promise_type.ts";
import { body, bundle, oneOf, RANGES, text, textList } from "../../language/kinds.ts";
import { defineBody } from "../../language/schema.ts";

const serviceMethodBody = defineBody({
  name: "service_method",
  doc: "How a service is managed.",
  attributes: {
    service_bundle: bundle(
      ["agent", "common"],
      "The bundle that keeps the promise. It can be given `$(this.promiser)` and `$(this.service_policy)`.",
    ),
    service_type: oneOf(["windows", "generic"], "The kind of service manager; only generic exists on Linux."),
    service_args: text("Arguments for the service.", { ignored: "only Windows services take arguments" }),
    service_autostart_policy: oneOf(
      ["none", "boot_time", "on_demand"],
      "Without a service bundle, boot_time enables the unit and the others disable it.",
    ),
    service_dependence_chain: oneOf(
      ["ignore", "start_parent_services", "stop_child_services", "all_related"],
      "start_parent_services and all_related start the dependencies first. systemd itself stops dependent units.",
    ),
  },
});

export const SERVICE_ATTRIBUTES = {
  service_policy: text(
    "The wanted state, such as start (the default), stop, enable, disable, restart or reload.",
  ),
  service_dependencies: textList(
    "Services that must run before this one starts. See `service_dependence_chain`.",
    {
      range: RANGES.identifier,
    },
  ),
  service_method: body(serviceMethodBody),
};

export type ServicePromise = ActivePromise<typeof SERVICE_ATTRIBUTES>;
