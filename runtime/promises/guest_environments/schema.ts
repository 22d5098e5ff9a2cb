import type { ActivePromise } from "../../evaluator/promise_type.ts";
import { absolutePath, body, integer, oneOf, RANGES, text, textList } from "../../language/kinds.ts";
import { defineBody } from "../../language/schema.ts";

const interfaceBody = defineBody({
  name: "environment_interface",
  doc: "A guest's network interface.",
  attributes: {
    env_name: text("The name of the interface on the host; for a network, of its bridge."),
    env_network: text("The virtual network that the interface joins."),
    env_addresses: textList("For a network, the addresses of the host on it. A guest sets its own."),
  },
});

const resourcesBody = defineBody({
  name: "environment_resources",
  doc: "What a guest is made of: either `env_spec`, or the other attributes.",
  attributes: {
    env_cpus: integer("The number of virtual processors."),
    env_memory: integer("The memory, in KiB."),
    env_disk: integer("The size of a new disk, in MiB."),
    env_baseline: absolutePath(
      "The image, in a storage pool, that a new disk starts from. It is never written to.",
    ),
    env_spec: text("The whole description of the guest or network, in libvirt's XML.", {
      range: RANGES.anything,
    }),
  },
});

export const GUEST_ATTRIBUTES = {
  environment_host: text(
    "A class that names the host of the guest. On any other host the promise is skipped.",
    {
      range: "[a-zA-Z0-9_]+",
    },
  ),
  environment_type: oneOf(
    [
      "xen",
      "kvm",
      "esx",
      "vbox",
      "test",
      "xen_net",
      "kvm_net",
      "esx_net",
      "test_net",
      "zone",
      "ec2",
      "eucalyptus",
    ],
    "The hypervisor. With `_net`, the promiser is one of its virtual networks.",
  ),
  environment_state: oneOf(
    ["create", "delete", "running", "suspended", "down"],
    "The wanted state; create by default. down asks the guest to shut down, and delete cuts its power. No disk is removed.",
  ),
  environment_interface: body(interfaceBody),
  environment_resources: body(resourcesBody),
};

export type GuestPromise = ActivePromise<typeof GUEST_ATTRIBUTES>;
