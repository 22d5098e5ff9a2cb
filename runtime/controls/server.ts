import { SYSLOG_FACILITIES } from "./common.ts";
import { ENTERPRISE_ONLY, flag, integer, oneOf, text, textList } from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";

export const serverControl = defineBody({
  name: "server",
  doc:
    "Settings of cf-serverd. Its host lists hold addresses, networks, leading octets or regexes of addresses.",
  attributes: {
    allowallconnects: textList("Hosts that may have more than one connection at a time."),
    allowciphers: text(
      "OpenSSL's cipher list for incoming connections. A TLS version with no cipher in it is off.",
    ),
    allowconnects: textList("The only hosts that may connect; when empty, all may."),
    allowlegacyconnects: textList(
      "Hosts that may speak the classic protocol, without TLS.",
      { ignored: "the classic protocol is never spoken" },
    ),
    allowtlsversion: text("The oldest TLS version for incoming connections; 1.2 by default."),
    allowusers: textList("The users who may run `cfruncommand`."),
    auditing: flag("Records each welcomed client in the audit store."),
    bindtointerface: text("The one local address to listen on; all by default."),
    call_collect_interval: integer(
      "Minutes between calls that ask a hub to collect reports.",
      ENTERPRISE_ONLY,
    ),
    cfruncommand: text(
      "What cf-runagent may have run, without a shell. An access promise must admit the program.",
      {
        range: ".+",
      },
    ),
    collect_window: integer("Seconds for which such a call waits.", ENTERPRISE_ONLY),
    denybadclocks: flag("Refuses copies to clients whose clock is over an hour off; true by default."),
    denyconnects: textList("Hosts that may not connect, whatever `allowconnects` says."),
    dynamicaddresses: textList("Hosts whose key may still be filed under an address that they had earlier."),
    hostnamekeys: flag("Also looks for a client's key under its host name, as old releases could file it."),
    listen: flag("Whether to accept connections at all; true by default."),
    logallconnections: flag("Logs every connection, to syslog too."),
    logencryptedtransfers: flag(
      "Logs each transfer of a file whose access promise has `ifencrypted`, to syslog too.",
    ),
    maxconnections: integer("The most clients that are served at once; 30 by default."),
    port: integer("The TCP port to listen on; 5308 by default.", { range: "1,65535" }),
    serverfacility: oneOf(SYSLOG_FACILITIES, "The server's syslog facility."),
    skipverify: textList(
      "Addresses whose host name counts in access rules without a forward look-up, as every name does in 3.21. It never makes a key trusted.",
      { deprecated: true },
    ),
    trustkeysfrom: textList("Hosts whose unknown keys are saved and trusted."),
  },
});
