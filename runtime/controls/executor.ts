import { SYSLOG_FACILITIES } from "./common.ts";
import { absolutePath, integer, oneOf, RANGES, text, textList } from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";

const ADDRESS = { range: ".*@.*" };

export const executorControl = defineBody({
  name: "executor",
  doc: "Settings of cf-execd.",
  attributes: {
    schedule: textList(
      "Class expressions; the agent runs in each minute in which one holds. The default is every fifth minute.",
    ),
    splaytime: integer("Minutes over which the hosts' runs are spread; each host keeps its own delay."),
    exec_command: absolutePath("The shell command that runs the agent.", { aliases: ["execcommand"] }),
    agent_expireafter: integer("Minutes without output after which the agent is ended; 120 by default.", {
      range: "0,10080",
    }),
    executorfacility: oneOf(SYSLOG_FACILITIES, "cf-execd's syslog facility."),
    mailto: text("Where the agent's output is mailed when it differs from the last.", ADDRESS),
    mailfrom: text("The sender of that mail.", ADDRESS),
    mailsubject: text("The subject of that mail."),
    smtpserver: text("The mail server, as `HOST` or `HOST:PORT`; it is spoken to without TLS.", {
      range: RANGES.anything,
    }),
    mailmaxlines: integer("The most lines of output in a mail; 30 by default, and 0 sends none.", {
      range: "0,1000",
    }),
    mailfilter_include: textList("Regexes; if given, only lines that match one in full are mailed."),
    mailfilter_exclude: textList("Regexes; lines that match one in full are not mailed."),
    runagent_socket_allow_users: textList(
      "Users who may ask for runs on other hosts through cf-execd's socket.",
    ),
  },
});
