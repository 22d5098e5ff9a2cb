import assert from "node:assert/strict";
import { canIsolate, isolatedTest, runIsolated } from "./isolated.ts";

Deno.test("runIsolated: changes vanish, and only loopback is there", { ignore: !canIsolate() }, () => {
  const folder = Deno.makeTempDirSync();
  const result = runIsolated(
    `touch ${folder}/trace && ls ${folder} && ip -o link show up | cut -d: -f2; exit 7`,
  );
  assert.deepEqual(result, { code: 7, stdout: "trace\n lo\n", stderr: "" });
  assert.deepEqual([...Deno.readDirSync(folder)], []);
  Deno.removeSync(folder);
});

isolatedTest(import.meta, "isolatedTest: the body runs in its own process namespace", () => {
  assert.match(Deno.readTextFileSync("/proc/1/cmdline"), /isolate\.sh/);
});
