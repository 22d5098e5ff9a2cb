import type { ActivePromise } from "../../evaluator/promise_type.ts";
import { body, oneOf, RANGES, text, textList } from "../../language/kinds.ts";
import { defineBody } from "../../language/schema.ts";

const databaseServerBody = defineBody({
  name: "database_server",
  doc: "How to reach a database server.",
  attributes: {
    db_server_type: oneOf(["postgres", "mysql"], "The kind of server; mysql covers MariaDB."),
    db_server_host: text(
      "The server's name or address, with an optional `:PORT`, or the path of its socket (for PostgreSQL, of the socket's " +
        "folder). A plain `localhost` tries the usual socket first. TLS is used where the server offers it; " +
        "for PostgreSQL, `PGSSLMODE` and the files in `~/.postgresql` count as they do for `psql`.",
    ),
    db_server_owner: text("The user to log in as."),
    db_server_password: text("That user's password. It is never logged, nor put on a command line."),
    db_server_connection_db: text("An existing database to connect to when creating or dropping another."),
  },
});

export const DATABASE_ATTRIBUTES = {
  database_server: body(databaseServerBody),
  database_type: oneOf(["sql", "ms_registry"], "The kind of database; the registry exists on Windows only."),
  database_operation: oneOf(
    ["create", "delete", "drop", "cache", "verify", "restore"],
    "create adds what is missing, delete and drop remove, and verify only checks. The others are for the registry.",
  ),
  database_columns: textList("The table's columns, each as `NAME,TYPE` or `NAME,TYPE,SIZE`.", {
    range: RANGES.anything,
  }),
  database_rows: textList("Values of a Windows registry key.", { range: ".*,.*" }),
  registry_exclude: textList("Patterns for Windows registry keys that are left out."),
};

export type DatabasePromise = ActivePromise<typeof DATABASE_ATTRIBUTES>;
