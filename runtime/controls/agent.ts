import {
  absolutePath,
  ALWAYS_ENCRYPTED,
  converted,
  ENTERPRISE_ONLY,
  flag,
  integer,
  oneOf,
  RANGES,
  text,
  textList,
} from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";
import { parseMode } from "../language/modes.ts";
import { evaluationOrder, SYSLOG_FACILITIES } from "./common.ts";

const ANYTHING = { range: RANGES.anything };
const MANUAL = { origin: "manual" } as const;

export const agentControl = defineBody({
  name: "agent",
  doc: "Settings of cf-agent.",
  attributes: {
    abortclasses: textList(
      "Ends the run when a class matches one of these regexes. The exit status is then 6.",
      ANYTHING,
    ),
    abortbundleclasses: textList(
      "Ends the current bundle when a new class matches one of these regexes, or makes one hold as a class expression.",
      ANYTHING,
    ),
    addclasses: textList("Classes that are always defined.", ANYTHING),
    agentaccess: textList("The only users who may run this policy.", ANYTHING),
    agentfacility: oneOf(SYSLOG_FACILITIES, "The agent's syslog facility."),
    allclassesreport: flag("Writes the defined classes to `state/allclasses.txt`."),
    alwaysvalidate: flag("Validates the policy on every run.", { ignored: "every run validates its policy" }),
    auditing: flag("Records every promise's outcome in the audit store.", MANUAL),
    binarypaddingchar: text(
      "Fills up a replacement that is shorter than the text it replaces in a binary file.",
      MANUAL,
    ),
    bindtointerface: text("The local address of outgoing connections.", ANYTHING),
    checksum_alert_time: integer(
      "Minutes for which the class `checksum_alerts` persists after a file changed.",
      { range: "0,60" },
    ),
    childlibpath: text("`LD_LIBRARY_PATH` for commands.", ANYTHING),
    copyfrom_restrict_keys: textList(
      "The only server keys, by digest, that files are copied from.",
      ANYTHING,
    ),
    default_directory_create_mode: converted(
      text("The mode of the directories that a files promise makes on its way; 700 by default.", {
        ...ANYTHING,
        since: "3.27",
      }),
      parseMode,
    ),
    default_repository: absolutePath("The folder for backups of changed files."),
    default_timeout: integer("Seconds to wait for a server."),
    defaultcopytype: oneOf(
      ["mtime", "atime", "ctime", "digest", "hash", "binary"],
      "The `compare` of copies that set none.",
    ),
    domain: text("As `domain` in common control, which wins if both are set.", MANUAL),
    dryrun: flag("Changes nothing, as `--dry-run`."),
    editbinaryfilesize: integer("The largest binary file that is edited, in bytes."),
    editfilesize: integer("The largest text file that is edited, in bytes."),
    environment: textList("`NAME=value` settings for the agent and its commands.", {
      range: "[A-Za-z0-9_]+=.*",
    }),
    evaluation_order: evaluationOrder("It wins over common control."),
    exclamation: flag("Whether warnings about changed files stand between rows of `!`.", MANUAL),
    expireafter: integer("The default for `expireafter` in action bodies: 120 minutes."),
    files_auto_define: textList(
      "Regexes of paths; copying such a file defines `auto_` and its canonified path.",
    ),
    files_single_copy: textList("Regexes of paths that are copied at most once a run.", {
      aliases: ["single_copy"],
    }),
    fullencryption: flag("Encrypts all traffic with servers.", { ...MANUAL, ...ALWAYS_ENCRYPTED }),
    hashpurge: flag("Warns about, then forgets, the stored hashes of files that have gone.", MANUAL),
    hashupdates: flag("The default for `update_hashes` in changes bodies."),
    hostnamekeys: flag("Files the keys of servers under their host names.", {
      ignored: "keys are known by their digest",
    }),
    ifelapsed: integer("The default for `ifelapsed` in action bodies: 1 minute."),
    inform: flag("Logs what is changed, as `--inform`."),
    intermittency: flag(
      "Records the gaps between contacts with peers.",
      { ignored: "those gaps are always recorded" },
    ),
    lastseen: flag("Whether contacts with peers are recorded; true by default.", MANUAL),
    lastseenexpireafter: integer("Days after which a silent peer is forgotten.", MANUAL),
    max_children: integer("The most promises that run in the background at once."),
    maxconnections: integer("The most connections to servers that are open at once."),
    mountfilesystems: flag(
      "Mounts all that the file system table lists, once storage promises have been kept.",
    ),
    nonalphanumfiles: flag("Warns of file names without a letter or digit in searches.", {
      aliases: ["nonalphanumericfiles"],
    }),
    refresh_processes: textList("Regexes of bundles before which the process table is read anew.", {
      ignored: "the process table is read anew for every bundle",
      range: RANGES.identifier,
    }),
    repchar: text("Stands for `/` in the names of files in the repository.", { range: "." }),
    report_class_log: flag("Logs the classes of each run for a hub.", ENTERPRISE_ONLY),
    secureinput: flag("Refuses policy files that belong to neither root nor the agent's user."),
    select_end_match_eof: flag("The default for `select_end_match_eof` in select_region bodies."),
    sensiblecount: integer("The default for `sensible_count` in volume bodies."),
    sensiblesize: integer("The default for `sensible_size` in volume bodies."),
    skipidentify: flag("Sends no host name to servers.", {
      ignored: "the TLS protocol never sends one",
      isAlwaysTrue: true,
    }),
    suspiciousnames: textList("File names to warn of, and pass over, in searches."),
    syslog: flag("Also sends messages of the inform level to syslog.", MANUAL),
    timezone: textList("The time zones that the host may be in; any other is an error."),
    verbose: flag("Logs each step, as `--verbose`."),
  },
});
