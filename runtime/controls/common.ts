import {
  classList,
  ENTERPRISE_ONLY,
  flag,
  integer,
  oneOf,
  RANGES,
  real,
  text,
  textList,
} from "../language/kinds.ts";
import { RELEASE_NAMES } from "../language/releases.ts";
import { defineBody, type Kind } from "../language/schema.ts";

const ANYTHING = { range: RANGES.anything };

export const SYSLOG_FACILITIES = [
  "LOG_USER",
  "LOG_DAEMON",
  "LOG_LOCAL0",
  "LOG_LOCAL1",
  "LOG_LOCAL2",
  "LOG_LOCAL3",
  "LOG_LOCAL4",
  "LOG_LOCAL5",
  "LOG_LOCAL6",
  "LOG_LOCAL7",
] as const;

export function evaluationOrder(doc: string): Kind<string> {
  return text(`\`classic\` goes by promise type, and \`top_down\` as written. ${doc}`, {
    range: "(classic|top_down)",
    since: "3.27",
  });
}

export const PROTOCOL_NAMES = [
  "1",
  "classic",
  "2",
  "tls",
  "3",
  "cookie",
  "4",
  "filestream",
  "latest",
] as const;

export const commonControl = defineBody({
  name: "common",
  doc: "Settings that every program reads.",
  attributes: {
    bundlesequence: textList(
      "The bundles to run, in order, with any arguments. The default is `main`.",
      { ...ANYTHING, listsBundles: true },
    ),
    inputs: textList("Further policy files; a relative path starts at the entry file's folder.", ANYTHING),
    ignore_missing_bundles: flag("Goes on when a bundle that is called does not exist."),
    ignore_missing_inputs: flag("Goes on when a file in `inputs` does not exist."),
    version: text("The policy's version, shown in the promise log and the audit."),
    domain: text("The host's DNS domain, for `sys.domain` and `sys.fqhost`.", ANYTHING),
    output_prefix: text("Put before informative and verbose log lines."),
    require_comments: flag("Makes a promise without a `comment` an error."),
    cache_system_functions: flag(
      "Whether functions such as `execresult` keep their results for the run; true by default.",
    ),
    compatibility: oneOf(
      RELEASE_NAMES,
      "The CFEngine release whose meaning holds where releases differ.",
      { origin: "troth" },
    ),
    evaluation_order: evaluationOrder("The default is `classic`."),
    lastseenexpireafter: integer("Minutes after which a silent peer is forgotten."),
    bwlimit: real("The most bytes per second that a network connection sends.", { range: RANGES.count }),
    protocol_version: oneOf(
      PROTOCOL_NAMES,
      "The protocol of outgoing connections; `classic` also gets TLS, and `filestream` sends only what has changed in a file.",
    ),
    tls_ciphers: text("OpenSSL's cipher list for outgoing connections."),
    tls_min_version: text("The oldest TLS version for outgoing connections."),
    syslog_host: text("Where `udp_syslog` messages go.", { range: "[a-zA-Z0-9_$(){}.:-]+" }),
    syslog_port: integer("The port for `udp_syslog` messages."),
    system_log_level: text("The least grave level that goes to syslog.", {
      range: "(critical|error|warning|notice|info)",
    }),
    package_module: text("The `package_module` body for packages promises that name none.", ANYTHING),
    package_inventory: textList(
      "The `package_module` bodies whose lists of packages are kept up to date.",
      ANYTHING,
    ),
    fips_mode: flag("Keeps to the cryptography that FIPS allows.", {
      ...ENTERPRISE_ONLY,
      warningIfTrue: "'fips_mode' has no effect: keys and TLS follow the configuration of the host's OpenSSL",
    }),
    goal_patterns: textList("Regexes of the promisees that are business goals.", ENTERPRISE_ONLY),
    site_classes: classList("Classes that stand for sites.", ENTERPRISE_ONLY),
  },
});

export const fileControl = defineBody({
  name: "file",
  doc: "Settings for the rest of the policy file that it stands in.",
  attributes: {
    namespace: text("The namespace of the bundles and bodies that follow.", {
      range: "[a-zA-Z_][a-zA-Z0-9_]*",
    }),
    inputs: textList("Further policy files to load.", ANYTHING),
    evaluation_order: evaluationOrder("It is for the bundles that follow, and wins over agent control."),
  },
});

export const promiseBlock = defineBody({
  name: "promise",
  doc: "Declares a custom promise type: `promise agent NAME { … }`.",
  attributes: {
    path: text("The promise module."),
    interpreter: text("The program that runs the module, unless it is executable itself."),
  },
});
