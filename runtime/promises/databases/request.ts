/** Reads a databases promise, and refuses one whose meaning is in doubt. */
import { Failure } from "../../base/errors.ts";
import type { SqlProduct } from "../../host/databases/blocking_sql.ts";
import type { Column } from "../../host/databases/catalogue.ts";
import type { SqlAccount } from "../../host/sql_server.ts";
import { hasReference } from "../../language/template.ts";
import type { DatabasePromise } from "./schema.ts";

export interface Request {
  readonly operation: "create" | "drop" | "verify";
  readonly database: string;
  readonly table: string | undefined;
  readonly columns: readonly Column[];
  readonly product: SqlProduct;
  readonly account: SqlAccount;
}

function parseColumn(text: string): Column {
  const [, name, type, size] = /^\s*([^,]*[^,\s])\s*,\s*([a-z][\w ]*?)\s*(?:,\s*(\d+)\s*)?$/i.exec(text) ??
    [];
  if (name === undefined) {
    throw new Failure(`The column '${text}' is not of the form NAME,TYPE or NAME,TYPE,SIZE`);
  }
  return { name, type, size: size === undefined ? undefined : Number(size) };
}

function serverOf(
  { attrs: { database_server: server = {} } }: DatabasePromise,
): Pick<Request, "product" | "account"> {
  const { db_server_type: type, db_server_host: address, db_server_owner: user } = server;
  if (!address) throw new Failure("No server host is promised for connecting to the SQL server");
  if (!user) throw new Failure("No database login user is promised for connecting to the SQL server");
  if (!type) throw new Failure("No db_server_type is promised for connecting to the SQL server");
  const [, host = address, port] = /^([^:]+|\[.*\]):(\d+)$/.exec(address) ?? [];
  return {
    product: type === "mysql" ? "MySQL" : "PostgreSQL",
    account: {
      host: host.replace(/^\[(.*)\]$/, "$1"),
      port: port === undefined ? undefined : Number(port),
      user,
      password: server.db_server_password,
      database: server.db_server_connection_db || (type === "mysql" ? "information_schema" : "postgres"),
    },
  };
}

function operationOf({ attrs }: DatabasePromise): Request["operation"] {
  const operation = attrs.database_operation;
  if (operation === undefined) throw new Failure("Missing database_operation in database promise");
  if (attrs.database_type === "ms_registry") throw new Failure("The registry exists on Windows only");
  if (operation === "cache" || operation === "restore") {
    throw new Failure(`The database_operation '${operation}' is for the Windows registry only`);
  }
  if (attrs.database_rows?.length || attrs.registry_exclude?.length) {
    throw new Failure("database_rows and registry_exclude are for the Windows registry only");
  }
  return operation === "delete" ? "drop" : operation;
}

export function requestOf(promise: DatabasePromise): Request {
  const { promiser, attrs } = promise;
  const operation = operationOf(promise);
  const [database, table, ...rest] = promiser.split(/[./\\]/);
  if (database === "" || table === "" || rest.length > 0 || hasReference(promiser)) {
    throw new Failure(`'${promiser}' is not of the form DATABASE or DATABASE/TABLE`);
  }
  const columns = attrs.database_columns?.map(parseColumn) ?? [];
  if (columns.length > 0 && table === undefined) {
    throw new Failure(`'${promiser}' has columns, but names no table`);
  }
  if (columns.length > 0 && operation === "drop") {
    throw new Failure(
      `It is unclear what to drop of '${promiser}': leave out database_columns to drop the table`,
    );
  }
  return { operation, database, table, columns, ...serverOf(promise) };
}
