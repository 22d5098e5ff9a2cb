import { Failure } from "../../base/errors.ts";
import type { Context } from "../../evaluator/open_run.ts";
import { type Change, type Changes, definePromiseType } from "../../evaluator/promise_type.ts";
import { BlockingSql } from "../../host/databases/blocking_sql.ts";
import { Catalogue, type Column } from "../../host/databases/catalogue.ts";
import { type Request, requestOf } from "./request.ts";
import { DATABASE_ATTRIBUTES, type DatabasePromise } from "./schema.ts";

const PAST_TENSES = { create: "Created", drop: "Dropped", add: "Added" };

function sqlOfRun(context: Context): BlockingSql {
  const sql = new BlockingSql();
  context.atEnd(() => sql.stop());
  return sql;
}

/** The databases that a dry run would have created by now. */
const foreseenDatabases = () => new Set<string>();

function change(verb: keyof typeof PAST_TENSES, noun: string, target: string, apply: () => void): Change {
  const object = `${noun} '${target}'`;
  return {
    kind: `${verb}-${noun}`,
    target,
    intent: `${verb} ${object}`,
    done: `${PAST_TENSES[verb]} ${object}`,
    apply,
  };
}

function typeText({ type, size }: Column): string {
  return size === undefined ? type : `${type}(${size})`;
}

/** Altering or dropping a column could lose data, so those are reported and left to a person. */
function* keepColumns(
  promise: DatabasePromise,
  request: Request,
  catalogue: Catalogue,
  found: Column[],
): Changes {
  const { database, table = "", columns, operation } = request;
  const nameOf = (column: Column) => `${database}.${table}.${column.name}`;
  for (const column of columns) {
    const present = found.find((other) => catalogue.isSameColumn(other, column));
    if (!present && operation === "create") {
      yield change("add", "column", nameOf(column), () => catalogue.addColumn(table, column));
    } else if (!present) promise.fail(`Column '${nameOf(column)}' does not exist`);
    else if (!catalogue.hasType(present, column)) {
      promise.fail(
        `Column '${nameOf(column)}' is ${typeText(present)}, not ${typeText(column)}; alter it by hand`,
      );
    }
  }
  for (const extra of columns.length > 0 ? found : []) {
    if (columns.some((column) => catalogue.isSameColumn(extra, column))) continue;
    promise.fail(`Column '${nameOf(extra)}' is not part of the promise, and was left in place`);
  }
}

function* keepTable(
  promise: DatabasePromise,
  request: Request,
  catalogue: Catalogue,
  isForeseen: boolean,
): Changes {
  const { database, table = "", columns, operation } = request;
  const target = `${database}.${table}`;
  const found = isForeseen ? undefined : catalogue.columnsOf(table);
  if (operation === "drop") {
    if (found) yield change("drop", "table", target, () => catalogue.dropTable(table));
  } else if (found) yield* keepColumns(promise, request, catalogue, found);
  else if (operation === "verify") throw new Failure(`Table '${target}' does not exist`);
  else if (columns.length === 0) {
    throw new Failure(`Table '${target}' cannot be created without database_columns`);
  } else yield change("create", "table", target, () => catalogue.createTable(table, columns));
}

function* keep(promise: DatabasePromise, request: Request, server: Catalogue, context: Context): Changes {
  const { database, table, operation, account } = request;
  const exists = server.hasDatabase(database);
  if (!exists && operation === "drop") return;
  if (!exists && operation === "verify") throw new Failure(`Database '${database}' does not exist`);
  const foreseen = context.service(foreseenDatabases);
  const key = `${account.host} ${account.port} ${database}`;
  if (!exists && !foreseen.has(key)) {
    const created = yield change("create", "database", database, () => server.createDatabase(database));
    if (!created && !promise.warnOnly) return;
    if (context.isDryRun) foreseen.add(key);
  }
  if (table !== undefined) {
    yield* keepTable(promise, request, server.within(database), !exists && promise.warnOnly);
  } else if (operation === "drop") {
    yield change("drop", "database", database, () => server.dropDatabase(database));
  }
}

export const databases = definePromiseType({
  name: "databases",
  doc:
    "Keeps a database or a table on a PostgreSQL or MySQL server. The promiser is DATABASE or DATABASE/TABLE.",
  attributes: DATABASE_ATTRIBUTES,
  waitsForVariables: "in-attributes-too",
  *check(promise, context) {
    const request = requestOf(promise);
    const sql = context.service(sqlOfRun);
    try {
      yield* keep(promise, request, new Catalogue(sql, request.product, request.account), context);
    } finally {
      // An open connection would keep its database from being dropped.
      sql.disconnect();
    }
  },
});
