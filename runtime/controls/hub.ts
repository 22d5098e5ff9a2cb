import { ENTERPRISE_ONLY, integer, textList } from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";

export const hubControl = defineBody({
  name: "hub",
  doc:
    "Settings of cf-hub, which only CFEngine Enterprise has. As in the community edition, they are validated and no more.",
  attributes: {
    hub_schedule: textList("When cf-hub collects reports.", ENTERPRISE_ONLY),
    exclude_hosts: textList("Hosts that it does not collect from.", ENTERPRISE_ONLY),
    port: integer("The port that it collects from.", { ...ENTERPRISE_ONLY, range: "1,65535" }),
    query_timeout: integer("Seconds that it waits for a host.", { ...ENTERPRISE_ONLY, range: "0,300" }),
    client_history_timeout: integer("Hours of a host's history that it collects.", {
      ...ENTERPRISE_ONLY,
      range: "1,65535",
    }),
  },
});
