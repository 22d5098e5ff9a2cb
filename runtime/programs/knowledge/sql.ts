/** The topic map as SQL tables: in a script, and on a server. */
import { Failure } from "../../base/errors.ts";
import { connectAs, type SqlServer } from "../../host/sql_server.ts";
import type { BodyAttrs } from "../../language/schema.ts";
import { readable } from "../../base/readable.ts";
import type { knowledgeControl } from "../../controls/knowledge.ts";
import type { Representation } from "../../promises/knowledge/knowledge.ts";
import { prefixedId } from "./ltm.ts";
import { TopicMap } from "./topic_map.ts";

const COLUMNS = {
  topics: ["topic_name", "topic_id", "topic_type"],
  long_names: ["topic_name", "topic_type", "long_name"],
  associations: ["from_name", "from_type", "from_assoc", "to_assoc", "to_type", "to_name"],
  occurrences: ["topic_name", "locator", "locator_type", "subtype"],
} as const;

type Table = keyof typeof COLUMNS;

const TABLES = Object.keys(COLUMNS) as Table[];
const OF_ANY_LENGTH: readonly string[] = ["locator", "long_name"];
/** The place of each is its `locator_type`. */
const LOCATOR_TYPES: readonly Representation[] = ["url", "web", "file", "db", "literal"];

/** Only MySQL reads this kind of comment, so one script serves both servers. */
function forMysql(sql: string): string {
  return `/*! ${sql} */`;
}

function creation(table: Table): string {
  const columns = COLUMNS[table].map((name) =>
    `${name} ${OF_ANY_LENGTH.includes(name) ? "text" : "varchar(256)"}`
  );
  return `CREATE TABLE IF NOT EXISTS ${table} (${columns.join(", ")}) ${forMysql("DEFAULT CHARSET=utf8mb4")}`;
}

function withColumns(table: Table): string {
  return `${table} (${COLUMNS[table].join(", ")})`;
}

function rowsOf(map: TopicMap, prefix: string | undefined): Record<Table, string[][]> {
  return {
    topics: map.topics.map(({ name, type }) => [name, prefixedId(map, name, prefix), type]),
    long_names: map.topics.flatMap(({ name, type, longName }) =>
      longName === undefined ? [] : [[name, type, longName]]
    ),
    associations: map.associations.map((
      { from, forward, backward, to },
    ) => [from.name, from.type, forward, backward, to.type, to.name]),
    occurrences: map.occurrences.map(({ topicName, locator, representation, subtopic }) => [
      topicName,
      locator,
      String(LOCATOR_TYPES.indexOf(representation)),
      subtopic,
    ]),
  };
}

export function sqlScript(map: TopicMap, prefix: string | undefined): string {
  const rows = rowsOf(map, prefix);
  const literal = (text: string) => `'${readable(text).replaceAll("'", "''")}'`;
  const statements = [
    forMysql("SET NAMES utf8mb4"),
    forMysql("SET sql_mode = CONCAT(@@sql_mode, ',NO_BACKSLASH_ESCAPES')"),
    ...TABLES.map(creation),
    "BEGIN",
    ...TABLES.flatMap((table) => [
      `DELETE FROM ${table}`,
      ...rows[table].map((row) =>
        `INSERT INTO ${withColumns(table)} VALUES (${row.map(literal).join(", ")})`
      ),
    ]),
    "COMMIT",
  ];
  return statements.map((statement) => `${statement};\n`).join("");
}

/** Undefined when the policy names no database user. */
export async function connectToKnowledgeBase(
  control: BodyAttrs<typeof knowledgeControl>,
): Promise<SqlServer | undefined> {
  const { sql_owner: user, sql_passwd, sql_type, sql_database, sql_server } = control;
  if (!user) return undefined;
  const server = sql_server || "localhost";
  const [, host = server, port] = /^\[(.*)\](?::(\d+))?$/.exec(server) ?? /^([^:]*):(\d+)$/.exec(server) ??
    [];
  return await connectAs(sql_type === "postgress" ? "PostgreSQL" : "MySQL", {
    host,
    port: port === undefined ? undefined : Number(port),
    user,
    password: sql_passwd || undefined,
    database: sql_database || "cf_topic_map",
  });
}

/** Replaces the tables' content, wholly or not at all. */
export async function storeTopicMap(
  server: SqlServer,
  map: TopicMap,
  prefix: string | undefined,
): Promise<void> {
  const rows = rowsOf(map, prefix);
  for (const table of TABLES) await server.query(creation(table));
  await server.transaction(async () => {
    for (const table of TABLES) {
      await server.query(`DELETE FROM ${table}`);
      await server.insert(withColumns(table), rows[table]);
    }
  });
}

async function readTable(server: SqlServer, table: Table): Promise<string[][]> {
  const rows = await server.query<Record<string, unknown>>(`SELECT * FROM ${table}`);
  return rows.map((row) => COLUMNS[table].map((column) => String(row[column] ?? "")));
}

async function readTables(server: SqlServer): Promise<TopicMap> {
  const map = new TopicMap();
  for (const [name, , type] of await readTable(server, "topics")) map.topic(name, type);
  for (const [name, type, longName] of await readTable(server, "long_names")) {
    map.topic(name, type).longName = longName;
  }
  for (
    const [fromName, fromType, forward, backward, toType, toName] of await readTable(server, "associations")
  ) {
    map.associate({ from: map.topic(fromName, fromType), forward, backward, to: map.topic(toName, toType) });
  }
  for (const [topicName, locator, code, subtopic] of await readTable(server, "occurrences")) {
    map.addOccurrence({
      topicName,
      locator,
      representation: LOCATOR_TYPES[Number(code)] ?? "literal",
      subtopic,
    });
  }
  return map;
}

export async function loadTopicMap(server: SqlServer): Promise<TopicMap> {
  try {
    return await readTables(server);
  } catch (error) {
    throw error instanceof Failure
      ? new Failure(`${error.message}. 'cf-know --sql' makes and fills the tables`)
      : error;
  }
}
