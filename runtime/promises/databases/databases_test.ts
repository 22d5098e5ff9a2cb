import assert from "node:assert/strict";
import { databaseTest } from "../../../tests/support/databases.ts";
import { Scratch } from "../../../tests/support/scratch.ts";

function policyFor(kind, { host, port, user, password }) {
  const promise = ([name, operation, ...columns]) =>
    `"${name}" database_operation => "${operation}", database_type => "sql", database_server => s,
      database_columns => { ${columns.map((column) => `'${column}'`)} };`;
  return (...promises) =>
    `body database_server s { db_server_type => "${kind}"; db_server_host => "${host}:${port}";
       db_server_owner => "${user}"; db_server_password => "${password}"; }
     bundle agent main { databases: ${promises.map(promise).join("\n")} }`;
}

for (const kind of ["postgres", "mysql"]) {
  databaseTest(kind, `databases: ${kind} keeps databases, tables and columns`, (server) => {
    using scratch = new Scratch();
    const policy = policyFor(kind, server);
    const columns = ["id,int primary key", "title,varchar,40"];
    const awkward = 'caf\u00e9 "x` y;';
    const namesOf = (table) =>
      server.sql(
        `SELECT column_name FROM information_schema.columns WHERE table_name = '${table}' ORDER BY ordinal_position`,
        "shop",
      );

    scratch.converge(policy(["shop", "create"], ["shop/order", "create", ...columns]));
    server.sql(`INSERT INTO ${kind === "mysql" ? "`order`" : '"order"'} VALUES (1, 'kept')`, "shop");
    scratch.converge(policy(["shop.order", "create", ...columns, `${awkward},text`]));
    assert.deepEqual(namesOf("order"), ["id", "title", awkward]);

    const drifted = scratch.run(
      policy(["shop/order", "create", "id,integer", "title,varchar,9"], ["shop/none", "verify"]),
    );
    assert.deepEqual(drifted.changes, []);
    assert.match(
      drifted.output,
      /title' is .*\(40\), not varchar\(9\)[^]*left in place[^]*'shop.none' does not exist/,
    );
    assert.doesNotMatch(drifted.output, /order\.id/);

    const refused = scratch.run(policyFor(kind, { ...server, password: "wrong-secret" })(["shop", "drop"]));
    assert.match(refused.output, /Could not connect/);
    assert.doesNotMatch(refused.output, /wrong-secret/);

    scratch.converge(policy(["shop/order", "drop"]));
    assert.deepEqual(namesOf("order"), []);
    scratch.converge(policy(["shop/other", "drop"], ["shop", "delete"]));
    assert.throws(() => namesOf("order"), /shop/);
  });
}

Deno.test("databases: a doubtful promise fails before any connection", () => {
  using scratch = new Scratch();
  const errorOf = (attributes, name = "shop/t") =>
    scratch.run(`bundle agent main { databases: "${name}" database_type => "sql" ${attributes}; }`).output;
  assert.match(errorOf(""), /Missing database_operation/);
  assert.match(
    errorOf(', database_operation => "drop", database_columns => { "a,int" }'),
    /unclear what to drop/,
  );
  assert.match(errorOf(', database_operation => "drop"', "shop/"), /not of the form/);
  assert.match(
    errorOf(', database_operation => "create", database_columns => { "a,int); --" }'),
    /not of the form/,
  );
});
