import assert from "node:assert/strict";
import { decodeText } from "../runtime/base/bytes.ts";
import { program } from "../runtime/cli/cf-know.ts";
import { databaseTest } from "./support/databases.ts";
import { garden, HOSTILE } from "./support/knowledge.ts";
import { Scratch } from "./support/scratch.ts";

for (const kind of ["postgres", "mysql"]) {
  databaseTest(kind, `cf-know with ${kind}`, async (server, test) => {
    using scratch = new Scratch();
    const control = (password = server.password) =>
      `sql_type => "${kind}"; sql_server => "${server.host}:${server.port}"; sql_owner => "${server.user}";
       sql_passwd => "${password}";`;
    const know = (policy, ...words) => scratch.policy(policy) && scratch.cli(program, ...words);
    const withoutBundles = `body knowledge control { ${control()} }`;
    const topicCount = () => server.sql("SELECT count(*) FROM topics", "cf_topic_map");
    const answersAsPolicyDoes = async () => {
      for (const topic of [HOSTILE, "Plants::Rose", "Rose beetle"]) {
        const expected = await know(garden(), "-t", topic);
        assert.equal(expected.code, 0);
        assert.deepEqual(await know(withoutBundles, "-t", topic), expected);
      }
    };
    server.sql("CREATE DATABASE cf_topic_map");

    await test.step("a question before the tables exist says how to make them", async () => {
      assert.match((await know(withoutBundles, "-t", "Rose")).output, /error: .*cf-know --sql/);
    });

    await test.step("--sql refills the tables, and questions are answered from them", async () => {
      for (let i = 0; i < 2; i++) {
        assert.deepEqual(await know(garden(control()), "-s"), { code: 0, output: "" });
      }
      assert.deepEqual(topicCount(), ["7"]);
      await answersAsPolicyDoes();
    });

    await test.step("a row that is refused leaves the old content", async () => {
      const { code, output } = await know(garden(control()).replace('"Tulip"', `"${"x".repeat(300)}"`), "-s");
      assert.equal(code, 1);
      assert.match(output, /error: A request to .* 'cf_topic_map' .* too long/);
      await answersAsPolicyDoes();
    });

    await test.step("a wrong password is named as the cause, but not shown", async () => {
      const { output } = await know(garden(control("sesame")), "-s");
      assert.match(output, /error: Could not connect to .*password/);
      assert.doesNotMatch(output, /sesame/);
    });

    await test.step("the server's own client loads the script to the same effect", async () => {
      server.sql("DROP TABLE topics, long_names, associations, occurrences", "cf_topic_map");
      server.sql(decodeText(scratch.read("out/topic_map.sql")), "cf_topic_map");
      await answersAsPolicyDoes();
    });
  });

  Deno.test(`cf-know: when ${kind} is down, the error is clear and the files are written`, async () => {
    using scratch = new Scratch();
    const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    listener.close();
    scratch.policy(
      garden(`sql_type => "${kind}"; sql_server => "127.0.0.1:${listener.addr.port}"; sql_owner => "u";`),
    );
    const { code, output } = await scratch.cli(program, "-s");
    assert.equal(code, 1);
    assert.match(
      output,
      /^ +error: Could not connect to the \w+ database 'cf_topic_map' on 127.*ECONNREFUSED.*\n$/,
    );
    assert.ok(scratch.exists("out/topic_map.sql"));
  });
}
