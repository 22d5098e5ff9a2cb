import { absolutePath, flag, oneOf, RANGES, text } from "../language/kinds.ts";
import { defineBody } from "../language/schema.ts";
import { PAGE_ATTRIBUTES } from "./pages.ts";

const ANYTHING = { range: RANGES.anything };

export const knowledgeControl = defineBody({
  name: "knowledge",
  doc: "Settings of cf-know.",
  origin: "manual",
  attributes: {
    id_prefix: text("Starts every identifier, so that topic maps can be merged.", ANYTHING),
    build_directory: text("Where the files go; the current directory by default.", ANYTHING),
    sql_type: oneOf(["mysql", "postgress"], "The kind of database server; `mysql` by default.", {
      synonyms: { postgres: "postgress" },
    }),
    sql_database: text("The database that holds the topic map; `cf_topic_map` by default."),
    sql_owner: text("The database user. Without one, no database is used."),
    sql_passwd: text("That user's password."),
    sql_server: text("The database server, as HOST or HOST:PORT; `localhost` by default."),
    query_output: oneOf(["html", "text"], "The format of answers to queries; `text` by default."),
    ...PAGE_ATTRIBUTES,
    graph_output: flag("Draws each topic's neighbourhood, as `--graphs` does."),
    graph_directory: absolutePath("Where the drawings go; the build directory by default."),
    generate_manual: flag("Writes the reference manual in Texinfo, as `--manual` does."),
    manual_source_directory: absolutePath(
      "Where the manual's examples and notes are kept; the build directory by default.",
      { aliases: ["manual_source"] },
    ),
  },
});
