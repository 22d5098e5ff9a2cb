import { absolutePath, ALWAYS_ENCRYPTED, flag, integer, textList } from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";

export const runagentControl = defineBody({
  name: "runagent",
  doc: "Settings of cf-runagent.",
  attributes: {
    background_children: flag("Hails several hosts at once."),
    encrypt: flag("Encrypts the connections.", ALWAYS_ENCRYPTED),
    force_ipv4: flag("Connects over IPv4 only."),
    hosts: textList("The hosts to hail, each `HOST` or `HOST:PORT`."),
    max_children: integer(
      "With `background_children`, the most hosts that are hailed at once; 50 by default.",
    ),
    output_directory: absolutePath(
      "The folder for `output_to_file`; `outputs` in the work directory by default.",
    ),
    output_to_file: flag("Writes each host's output to `HOST_runagent.out` in place of standard output."),
    port: integer("The port of hosts that name none; 5308 by default.", { range: "1,65535" }),
    timeout: integer("Seconds to wait for a host to answer; 30 by default.", { range: "1,9999" }),
    trustkey: flag("Saves and trusts the unknown keys of the hosts that are hailed."),
  },
});
