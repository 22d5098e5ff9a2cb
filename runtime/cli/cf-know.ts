import { buildKnowledge, queryKnowledge } from "../programs/knowledge/know.ts";
import { referenceChapters, syntaxSummary } from "../programs/knowledge/reference.ts";
import { Session } from "../session/session.ts";
import { UsageError } from "./arguments.ts";
import { POLICY_FLAGS, sessionOptions } from "./policy_flags.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

export const program = defineProgram({
  name: "cf-know",
  summary: "Builds a topic map from a policy's knowledge bundles, and answers questions about it.",
  operands: "[FILE]",
  details: "Without --topic or --regex it writes ontology.html, topic_map.ltm and topic_map.sql.",
  flags: {
    ...POLICY_FLAGS,
    topic: { short: "t", value: "NAME", doc: "Tell about the topic NAME or TYPE::NAME" },
    regex: { short: "r", value: "REGEX", doc: "Tell about the topics in whose names the pattern is found" },
    html: { short: "H", doc: "Answer in HTML" },
    sql: { short: "s", doc: "Refill the database that knowledge control names" },
    graphs: { short: "g", doc: "Draw each topic's neighbourhood as PNG and SVG" },
    manual: { short: "m", doc: "Write the language's reference manual in Texinfo" },
    syntax: { short: "S", doc: "Print a summary of the language" },
    ...LOG_FLAGS,
    "log-level": { ...LOG_FLAGS["log-level"], short: undefined },
  },
  async main(args, log) {
    if (args.has("topic") && args.has("regex")) throw new UsageError("give --topic or --regex, not both");
    using session = new Session({ ...sessionOptions(args, log), component: "knowledge", ignoreLocks: true });
    const { context } = session;
    if (args.has("syntax")) {
      log.write(syntaxSummary(referenceChapters(context)));
      return 0;
    }
    const wishes = {
      sql: args.has("sql"),
      html: args.has("html"),
      graphs: args.has("graphs"),
      manual: args.has("manual"),
    };
    const kind = args.has("regex") ? "regex" : "topic";
    const text = args.value(kind);
    const print = log.write;
    // An answer may go straight to a browser, so messages must not mingle with it.
    if (text !== undefined) log.write = log.writeError;
    if (!(wishes.manual ? session.loadIfPresent() : session.load())) return 1;
    if (text === undefined) return await buildKnowledge(context, wishes);
    return await queryKnowledge(context, { kind, text }, wishes, print);
  },
});

if (import.meta.main) await start(program);
