/** A connection to PostgreSQL or MySQL, for programs that may wait. Text goes in and out as byte strings. */
import type { Connection } from "mysql2/promise";
import type { Client, ClientConfig } from "pg";
import { decodeText, encodeText } from "../base/bytes.ts";
import { Failure, messageOf } from "../base/errors.ts";
import { loadLibrary } from "../base/libraries.ts";
import { readableUnicode } from "../base/readable.ts";
import { mysqlRoutes, postgresRoutes, type Route, variable } from "./databases/routes.ts";

export type SqlParameter = string | number | null;

export interface SqlAccount {
  readonly host: string;
  readonly port: number | undefined;
  readonly user: string;
  readonly password: string | undefined;
  readonly database: string;
}

interface Driver {
  query(sql: string, parameters: SqlParameter[]): Promise<object[]>;
  close(): Promise<void>;
}

const CONNECT_MILLISECONDS = 10_000;
const QUERY_MILLISECONDS = 120_000;
const ROWS_PER_INSERT = 500;
/** How a route turns out not to be on offer, which says nothing about the server. */
const NOT_OFFERED = /ENOENT|does not support (SSL|secure)|Requires \w+.* access/;
/** Neither is mended by turning TLS on or off. */
const NO_ANSWER = /timeout|ETIMEDOUT|ECONNREFUSED|ENOTFOUND|UNREACH/;

function causeOf(error: unknown): string {
  // A name with several addresses fails once for each.
  if (error instanceof AggregateError) return causeOf(error.errors[0]);
  const message = encodeText(messageOf(error));
  return message.includes("client password must be") ? "it asks for a password, and none was given" : message;
}

async function byFirstRoute(
  routes: readonly Route[],
  connect: (route: Route) => Promise<Driver>,
): Promise<Driver> {
  const causes = new Set<string>();
  for (const route of routes) {
    try {
      return await connect(route);
    } catch (error) {
      const cause = causeOf(error);
      if (route === routes.at(-1) || !NOT_OFFERED.test(cause)) causes.add(cause);
      if (!route.socket && NO_ANSWER.test(cause)) break;
    }
  }
  throw new Failure(decodeText([...causes].join("; then ")));
}

function withByteStrings(row: object): unknown {
  return Object.fromEntries(
    Object.entries(row).map(([name, value]) => [name, typeof value === "string" ? encodeText(value) : value]),
  );
}

export class SqlServer implements AsyncDisposable {
  /** `label` names the database in errors, and so holds no password. */
  private constructor(private readonly driver: Driver, readonly label: string) {}

  static async open(label: string, connect: () => Promise<Driver>): Promise<SqlServer> {
    try {
      return new SqlServer(await connect(), label);
    } catch (error) {
      throw new Failure(`Could not connect to ${label}: ${causeOf(error)}`);
    }
  }

  /** Each `?` in `sql` takes a parameter. */
  async query<Row>(sql: string, ...parameters: SqlParameter[]): Promise<Row[]> {
    const values = parameters.map((value) => typeof value === "string" ? readableUnicode(value) : value);
    try {
      return (await this.driver.query(sql, values)).map(withByteStrings) as Row[];
    } catch (error) {
      throw new Failure(`A request to ${this.label} failed: ${causeOf(error)}`);
    }
  }

  /** `target` is a table with its columns, and `ending` follows the values. */
  async insert(target: string, rows: readonly (readonly SqlParameter[])[], ending = ""): Promise<void> {
    for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
      const batch = rows.slice(start, start + ROWS_PER_INSERT);
      const places = batch.map((row) => `(${row.map(() => "?").join(", ")})`).join(", ");
      await this.query(`INSERT INTO ${target} VALUES ${places} ${ending}`, ...batch.flat());
    }
  }

  async transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.query("BEGIN");
    try {
      const result = await work();
      await this.query("COMMIT");
      return result;
    } catch (error) {
      // If the connection is gone, the server rolls back by itself.
      await this.query("ROLLBACK").catch(() => {});
      throw error;
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.driver.close().catch(() => {});
  }
}

async function postgresDriver(config: ClientConfig): Promise<Driver> {
  const client = new (loadLibrary<{ Client: typeof Client }>("pg").Client)({
    ...config,
    connectionTimeoutMillis: CONNECT_MILLISECONDS,
    query_timeout: QUERY_MILLISECONDS,
  });
  // A connection that breaks fails its query too; without a listener it would end the program.
  client.on("error", () => {});
  await client.connect().catch(async (error) => {
    await client.end();
    throw error;
  });
  return {
    async query(sql, parameters) {
      let count = 0;
      return (await client.query(sql.replaceAll("?", () => `$${++count}`), parameters)).rows ?? [];
    },
    close: () => client.end(),
  };
}

function inUnicode({ host, port, user, password, database }: SqlAccount): SqlAccount {
  return {
    host: decodeText(host),
    port,
    user: decodeText(user),
    password: password && decodeText(password),
    database: decodeText(database),
  };
}

async function mysqlDriver(account: SqlAccount, { socket, tls }: Route): Promise<Driver> {
  const mysql = loadLibrary<{ createConnection(options: object): Promise<Connection> }>("mysql2/promise");
  const options = {
    ...account,
    socketPath: socket,
    ssl: tls,
    charset: "utf8mb4",
    connectTimeout: CONNECT_MILLISECONDS,
  };
  const connection = await mysql.createConnection(options);
  connection.on("error", () => {});
  return {
    async query(sql, parameters) {
      const request = { sql, timeout: QUERY_MILLISECONDS };
      // Prepared on the server: quoting by the client would depend on the server's SQL mode.
      const [rows] =
        await (parameters.length > 0 ? connection.execute(request, parameters) : connection.query(request));
      return Array.isArray(rows) ? rows : [];
    },
    close: () => connection.end(),
  };
}

export function connectAs(kind: "PostgreSQL" | "MySQL", account: SqlAccount): Promise<SqlServer> {
  const { database, host, port } = account;
  const label = `the ${kind} database '${database}' on ${host}${port === undefined ? "" : `:${port}`}`;
  const login = inUnicode(account);
  // With a port, "localhost" is an address like any other.
  const remote = host === "localhost" && port === undefined ? undefined : login.host;
  return SqlServer.open(
    label,
    () =>
      kind === "MySQL"
        ? byFirstRoute(mysqlRoutes(remote), (route) => mysqlDriver(login, route))
        : byFirstRoute(
          postgresRoutes(remote),
          ({ socket, tls }) => postgresDriver({ ...login, host: socket ?? login.host, ssl: tls ?? false }),
        ),
  );
}

/** Takes `postgres://USER:PASSWORD@HOST:PORT/DATABASE`; what is left out comes from the `PG*` variables. */
export function connectToPostgres(address: string): Promise<SqlServer> {
  const given = decodeText(address);
  const url = URL.parse(given.replace(/@(?=\/)/, "@localhost"));
  if (!url || !/^postgres(ql)?:$/.test(url.protocol)) {
    throw new Failure("The database must be given as postgres://USER:PASSWORD@HOST:PORT/DATABASE");
  }
  const label = `the PostgreSQL database '${url.pathname.slice(1)}' on ${url.host || "the default host"}`;
  const [place] = given.split("?"), parameters = url.searchParams;
  const host = parameters.get("host") || (/@\//.test(place) ? "" : url.hostname.replace(/%2f/gi, "/")) ||
    variable("PGHOST");
  // The driver would read these in a way of its own, and overrule the route.
  const others = [...parameters].filter(([name]) => !/^ssl(mode|rootcert|cert|key)?$/.test(name));
  return SqlServer.open(label, () =>
    byFirstRoute(postgresRoutes(host, parameters), ({ socket, tls }) => {
      const query = new URLSearchParams(socket && !host ? [...others, ["host", socket]] : others);
      return postgresDriver({ connectionString: `${place}?${query}`, ssl: tls ?? false });
    }));
}
