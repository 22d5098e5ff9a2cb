/** Debian's real PostgreSQL and MariaDB, each on a free loopback port with its data in a scratch folder. */
import assert from "node:assert/strict";

const USER = "troth";
const PASSWORD = "tr'oth pass";
const NOBODY = 65534;
const START_SECONDS = 60;

function exists(path) {
  try {
    return Boolean(Deno.statSync(path));
  } catch {
    return false;
  }
}

function postgresTools() {
  const root = "/usr/lib/postgresql";
  const versions = exists(root) ? [...Deno.readDirSync(root)].map(({ name }) => `${root}/${name}/bin`) : [];
  return versions.find((folder) => exists(`${folder}/initdb`));
}

function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Neither server runs as root. */
function command(dir, [program, ...args], options = {}) {
  const identity = Deno.uid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  return new Deno.Command(program, { args, cwd: dir, stdin: "null", ...identity, ...options });
}

function run(dir, argv, env) {
  const { success, stdout, stderr } = command(dir, argv, { env }).outputSync();
  assert.ok(success, `${argv[0]} failed: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

const words = (text) => text.split(" ");

const KINDS = {
  postgres: {
    debianPackage: "postgresql",
    isInstalled: () => postgresTools() !== undefined,
    database: "postgres",
    stopSignal: "SIGQUIT",
    prepare(dir) {
      Deno.writeTextFileSync(`${dir}/password`, PASSWORD, { mode: 0o644 });
      const flags = `-D data -U ${USER} --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync`;
      run(dir, [`${postgresTools()}/initdb`, ...words(flags)]);
    },
    server: (
      dir,
      port,
    ) => [`${postgresTools()}/postgres`, ...words(`-D data -F -h 127.0.0.1 -p ${port} -k`), dir],
    client: (port, database, sql) => [
      `${postgresTools()}/psql`,
      ...words(`-XqAt -h 127.0.0.1 -p ${port} -U ${USER}`),
      ...["-d", database, "-c", sql],
    ],
  },
  mysql: {
    debianPackage: "mariadb-server",
    isInstalled: () => exists("/usr/sbin/mariadbd"),
    database: "mysql",
    stopSignal: "SIGKILL",
    prepare(dir) {
      const flags = "--skip-test-db --innodb-log-file-size=4M --innodb-flush-method=nosync";
      run(dir, ["mariadb-install-db", "--no-defaults", `--datadir=${dir}/data`, ...words(flags)]);
      const grant = `GRANT ALL ON *.* TO ${USER}@'127.0.0.1' IDENTIFIED BY "${PASSWORD}";
        GRANT ALL ON *.* TO local@localhost IDENTIFIED BY "${PASSWORD}";\n`;
      Deno.writeTextFileSync(`${dir}/grant.sql`, grant, { mode: 0o644 });
    },
    server: (dir, port) => [
      ...words("/usr/sbin/mariadbd --no-defaults --bind-address=127.0.0.1 --skip-name-resolve"),
      ...words(`--port=${port} --innodb-log-file-size=4M --innodb-flush-method=nosync`),
      ...[`--datadir=${dir}/data`, `--socket=${dir}/socket`, `--init-file=${dir}/grant.sql`],
    ],
    client: (port, database, sql) => [
      ...words(`mariadb --no-defaults -BN -h 127.0.0.1 -P ${port} -u ${USER}`),
      ...["-D", database, "-e", sql],
    ],
  },
};

/** `kind` is "postgres" or "mysql". Use it as `await using server = await startDatabase(kind)`. */
export async function startDatabase(kind) {
  const { prepare, server, client, database, stopSignal } = KINDS[kind];
  const dir = Deno.makeTempDirSync({ prefix: "troth-database-" });
  if (Deno.uid() === 0) Deno.chownSync(dir, NOBODY, NOBODY);
  prepare(dir);
  const port = freePort();
  const child = command(dir, server(dir, port), { stdout: "null", stderr: "null" }).spawn();
  const started = {
    host: "127.0.0.1",
    port,
    /** Holds the socket, and the folder `data`. */
    dir,
    user: USER,
    password: PASSWORD,
    /** One that always exists. */
    database,
    /** The rows that the server's own client prints, with `|` between fields. */
    sql(text, inDatabase = database) {
      const output = run(dir, client(port, inDatabase, text), { PGPASSWORD: PASSWORD, MYSQL_PWD: PASSWORD });
      return output.replaceAll("\t", "|").split("\n").filter(Boolean);
    },
    async [Symbol.asyncDispose]() {
      child.kill(stopSignal);
      await child.status;
      Deno.removeSync(dir, { recursive: true });
    },
  };
  for (const deadline = Date.now() + START_SECONDS * 1000;;) {
    try {
      started.sql("SELECT 1");
      return started;
    } catch (error) {
      if (Date.now() < deadline) await new Promise((resolve) => setTimeout(resolve, 100));
      else throw (await started[Symbol.asyncDispose](), error);
    }
  }
}

/** A test whose body gets a running server and the test's context. Its name says so if it is skipped. */
export function databaseTest(kind, name, body) {
  const { isInstalled, debianPackage } = KINDS[kind];
  if (!isInstalled()) {
    return Deno.test.ignore(`${name} (skipped: ${debianPackage} is not installed)`, () => {});
  }
  Deno.test(name, async (test) => {
    await using server = await startDatabase(kind);
    await body(server, test);
  });
}
