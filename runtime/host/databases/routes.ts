/** The ways to a database server, in the order in which the server's own client library tries them. */
import { Failure, messageOf } from "../../base/errors.ts";

export interface TlsOptions {
  readonly rejectUnauthorized: boolean;
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  checkServerIdentity?(): undefined;
}

export interface Route {
  /** For PostgreSQL the socket's folder, for MySQL the socket. */
  readonly socket?: string;
  readonly tls?: TlsOptions;
}

/** Not /tmp, where any user could put a socket and be given the password. */
const POSTGRES_SOCKET_FOLDER = "/var/run/postgresql";
/** Of Debian, Red Hat and SUSE. */
const MYSQL_SOCKETS = ["/run/mysqld/mysqld.sock", "/var/lib/mysql/mysql.sock", "/run/mysql/mysql.sock"];
const UNVERIFIED: TlsOptions = { rejectUnauthorized: false };

export function variable(name: string): string | undefined {
  const isReadable = Deno.permissions.querySync({ name: "env", variable: name }).state === "granted";
  return isReadable && Deno.env.get(name) || undefined;
}

/** The file that a setting names, or else the one of this name in ~/.postgresql, if that is there. */
function postgresFile(named: string | undefined, usualName: string): string | undefined {
  const home = variable("HOME");
  const path = named ?? (home && `${home}/.postgresql/${usualName}`);
  try {
    return path && Deno.readTextFileSync(path);
  } catch (error) {
    if (named === undefined) return undefined;
    throw new Failure(`cannot read '${named}': ${messageOf(error)}`);
  }
}

/** By libpq's rules for `sslmode` and its files. Without a root certificate, verify-full trusts the public ones. */
function postgresNetworkRoutes(parameters: URLSearchParams): Route[] {
  const setting = (name: string) => parameters.get(name) || variable(`PG${name.toUpperCase()}`);
  const mode = setting("sslmode") ??
    (/^(true|1)$/.test(parameters.get("ssl") ?? "") ? "verify-full" : "prefer");
  if (mode === "disable") return [{}];
  const root = setting("sslrootcert");
  const ca = root === "system" ? undefined : postgresFile(root, "root.crt");
  const cert = postgresFile(setting("sslcert"), "postgresql.crt");
  const identity = cert === undefined ? {} : { cert, key: postgresFile(setting("sslkey"), "postgresql.key") };
  const verified = { ...identity, ca, rejectUnauthorized: true };
  if (mode === "verify-full" || root === "system") return [{ tls: verified }];
  const tls = ca ? { ...verified, checkServerIdentity: () => undefined } : { ...identity, ...UNVERIFIED };
  if (mode === "allow") return [{}, { tls }];
  if (mode === "prefer") return [{ tls }, {}];
  if (mode === "require" || mode === "no-verify" || (mode === "verify-ca" && ca)) return [{ tls }];
  throw new Failure(
    mode === "verify-ca"
      ? "sslmode=verify-ca needs a root certificate, in ~/.postgresql/root.crt or named by sslrootcert"
      : `sslmode is '${mode}', and must be disable, allow, prefer, require, verify-ca or verify-full`,
  );
}

/** `host` is undefined for the local server. `parameters` are those of a postgres:// address. */
export function postgresRoutes(host: string | undefined, parameters = new URLSearchParams()): Route[] {
  if (host?.startsWith("/")) return [{ socket: host }];
  return [...host ? [] : [{ socket: POSTGRES_SOCKET_FOLDER }], ...postgresNetworkRoutes(parameters)];
}

/** `host` is undefined for the local server. */
export function mysqlRoutes(host: string | undefined): Route[] {
  if (host?.startsWith("/")) return [{ socket: host }];
  const named = variable("MYSQL_UNIX_PORT");
  const sockets = host ? [] : named ? [named] : MYSQL_SOCKETS;
  return [...sockets.map((socket) => ({ socket })), { tls: UNVERIFIED }, {}];
}
