import { Failure } from "../../base/errors.ts";
import type { Change, Changes } from "../../evaluator/change.ts";
import { type CheckContext, definePromiseType } from "../../evaluator/promise_type.ts";
import { Catalogue, type Column } from "../../host/databases/catalogue.ts";
import type { CatalogueView } from "../../host/databases/databases.ts";
import { type Foreseen, type HostView, Topic } from "../../host/host.ts";
import type { SqlAccount } from "../../host/sql_server.ts";
import { type Request, requestOf } from "./request.ts";
import { DATABASE_ATTRIBUTES, type DatabasePromise } from "./schema.ts";

const PAST_TENSES = { create: "Created", drop: "Dropped", add: "Added" };

/** Whether a database exists, and a table's columns or null for none, by `keyOf`. */
const DATABASES = new Topic<boolean>();
const TABLES = new Topic<readonly Column[] | null>();

function stopAtEnd(context: CheckContext): void {
  context.atEnd(() => context.host.databases.stop());
}

function keyOf({ account, database }: Request, table = ""): string {
  return `${account.host} ${account.port} ${database} ${table}`;
}

/** The server for a database's own changes, and the database for those within it. */
function accountFor({ account, database }: Request, noun: string): SqlAccount {
  return noun === "database" ? account : { ...account, database };
}

function change(
  request: Request,
  [verb, noun, target]: readonly [verb: keyof typeof PAST_TENSES, noun: string, target: string],
  apply: (catalogue: Catalogue) => void,
  exists: (catalogue: CatalogueView) => boolean,
  foresee: (model: Foreseen) => void,
): Change {
  const object = `${noun} '${target}'`;
  return {
    kind: `${verb}-${noun}`,
    target,
    intent: `${verb} ${object}`,
    done: `${PAST_TENSES[verb]} ${object}`,
    apply: (host) => apply(host.databases.catalogue(request.product, accountFor(request, noun))),
    shortfall(host) {
      const isListed = exists(host.databases.catalogue(request.product, accountFor(request, noun)));
      return isListed === (verb !== "drop")
        ? undefined
        : `the server ${isListed ? "still lists" : "does not list"} it`;
    },
    foresee,
  };
}

function typeText({ type, size }: Column): string {
  return size === undefined ? type : `${type}(${size})`;
}

/** Altering or dropping a column could lose data, so those are reported and left to a person. */
function* keepColumns(
  promise: DatabasePromise,
  request: Request,
  catalogue: CatalogueView,
  found: readonly Column[],
): Changes {
  const { database, table = "", columns, operation } = request;
  const nameOf = (column: Column) => `${database}.${table}.${column.name}`;
  let foreseen = found;
  for (const column of columns) {
    const present = found.find((other) => catalogue.isSameColumn(other, column));
    if (!present && operation === "create") {
      yield change(
        request,
        ["add", "column", nameOf(column)],
        (catalogue) => catalogue.addColumn(table, column),
        (catalogue) =>
          catalogue.columnsOf(table)?.some((other) => catalogue.isSameColumn(other, column)) ?? false,
        (model) => model.assume(TABLES, keyOf(request, table), foreseen = [...foreseen, column]),
      );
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

function* keepTable(promise: DatabasePromise, request: Request, host: HostView): Changes {
  const { database, table = "", columns, operation } = request;
  const target = `${database}.${table}`, key = keyOf(request, table);
  const catalogue = host.databases.catalogue(request.product, accountFor(request, "table"));
  const hasTable = (catalogue: CatalogueView) => catalogue.columnsOf(table) !== undefined;
  const assumed = host.assumed(TABLES, key);
  const found = assumed !== undefined || host.assumed(DATABASES, keyOf(request))
    ? assumed
    : catalogue.columnsOf(table);
  if (operation === "drop") {
    if (!found) return;
    yield change(
      request,
      ["drop", "table", target],
      (catalogue) => catalogue.dropTable(table),
      hasTable,
      (model) => model.assume(TABLES, key, null),
    );
  } else if (found) yield* keepColumns(promise, request, catalogue, found);
  else if (operation === "verify") throw new Failure(`Table '${target}' does not exist`);
  else if (columns.length === 0) {
    throw new Failure(`Table '${target}' cannot be created without database_columns`);
  } else {
    yield change(
      request,
      ["create", "table", target],
      (catalogue) => catalogue.createTable(table, columns),
      hasTable,
      (model) => model.assume(TABLES, key, columns),
    );
  }
}

function* keep(promise: DatabasePromise, request: Request, host: HostView): Changes {
  const { database, table, operation, product, account } = request, key = keyOf(request);
  const exists = host.assumed(DATABASES, key) ??
    host.databases.catalogue(product, account).hasDatabase(database);
  if (!exists && operation === "drop") return;
  if (!exists && operation === "verify") throw new Failure(`Database '${database}' does not exist`);
  const isThere = exists ||
    (yield change(
      request,
      ["create", "database", database],
      (server) => server.createDatabase(database),
      (server) => server.hasDatabase(database),
      (model) => model.assume(DATABASES, key, true),
    ));
  if (!isThere) return;
  if (table !== undefined) yield* keepTable(promise, request, host);
  else if (operation === "drop") {
    yield change(
      request,
      ["drop", "database", database],
      (server) => server.dropDatabase(database),
      (server) => server.hasDatabase(database),
      (model) => model.assume(DATABASES, key, false),
    );
  }
}

export const databases = definePromiseType({
  name: "databases",
  doc:
    "Keeps a database or a table on a PostgreSQL or MySQL server. The promiser is DATABASE or DATABASE/TABLE.",
  attributes: DATABASE_ATTRIBUTES,
  promiserIsName: true,
  waitsForVariables: "in-attributes-too",
  *check(promise, context) {
    const request = requestOf(promise);
    context.service(stopAtEnd);
    try {
      yield* keep(promise, request, context.host);
    } finally {
      // An open connection would keep its database from being dropped.
      context.host.databases.disconnect();
    }
  },
});
