import assert from "node:assert/strict";
import { databaseTest } from "../../../tests/support/databases.ts";
import { eventually } from "../../../tests/support/fleet.ts";
import { shell } from "../../../tests/support/tools.ts";
import { connectAs, connectToPostgres } from "../sql_server.ts";
import { postgresRoutes } from "./routes.ts";

Deno.test("postgresRoutes: the local server is tried by its socket, then with TLS, then without", () => {
  const kinds = (host) => postgresRoutes(host).map(({ socket, tls }) => socket ?? (tls ? "tls" : "plain"));
  assert.deepEqual(kinds(undefined), ["/var/run/postgresql", "tls", "plain"]);
  assert.deepEqual(kinds("db.example.org"), ["tls", "plain"]);
});

databaseTest("mysql", "connectAs: localhost is MySQL's socket", async ({ dir, password, database }) => {
  Deno.env.set("MYSQL_UNIX_PORT", `${dir}/socket`);
  using _ = { [Symbol.dispose]: () => Deno.env.delete("MYSQL_UNIX_PORT") };
  await using server = await connectAs("MySQL", { host: "localhost", user: "local", password, database });
  assert.deepEqual(await server.query("SELECT USER() AS who"), [{ who: "local@localhost" }]);
});

databaseTest("postgres", "connectToPostgres: sslmode means what it means to libpq", async (server) => {
  const { dir, port, user, password } = server;
  const newKey = "openssl req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  shell(
    dir,
    `set -e; for name in root other; do ${newKey} -x509 -keyout $name.key -out $name.crt -subj /CN=$name; done
    echo subjectAltName=DNS:localhost > names
    ${newKey} -keyout data/server.key -subj /CN=localhost |
      openssl x509 -req -CA root.crt -CAkey root.key -extfile names -out data/server.crt
    chown --reference=data data/server.*`,
  );
  const isEncrypted = async (host, query = "") => {
    const address = `postgres://${user}:${encodeURIComponent(password)}@${host}:${port}/postgres?${query}`;
    await using connection = await connectToPostgres(address);
    return (await connection.query("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()"))[0].ssl;
  };
  assert.equal(await isEncrypted("127.0.0.1"), false);
  assert.equal(await isEncrypted(encodeURIComponent(dir)), false);
  await assert.rejects(isEncrypted("127.0.0.1", "sslmode=require"), /does not support SSL/);

  server.sql("ALTER SYSTEM SET ssl = on");
  server.sql("SELECT pg_reload_conf()");
  await eventually(() => server.sql("SHOW ssl")[0] === "on");
  const trusting = (name, mode) => `sslrootcert=${dir}/${name}.crt&sslmode=${mode}`;
  assert.equal(await isEncrypted("127.0.0.1"), true);
  assert.equal(await isEncrypted("127.0.0.1", "sslmode=disable"), false);
  assert.equal(await isEncrypted("localhost", trusting("root", "verify-full")), true);
  assert.equal(await isEncrypted("127.0.0.1", trusting("root", "verify-ca")), true);
  await assert.rejects(isEncrypted("127.0.0.1", trusting("root", "verify-full")), /cert/);
  await assert.rejects(isEncrypted("localhost", trusting("other", "require")), /cert/);
  await assert.rejects(isEncrypted("localhost", "sslmode=verify-full"), /cert/);
  await assert.rejects(isEncrypted("localhost", "sslmode=verify"), /sslmode is 'verify'/);
});
