import assert from "node:assert/strict";
import { Scratch } from "../../tests/support/scratch.ts";
import { readConnections } from "./connections.ts";

Deno.test("readConnections: spells addresses as 3.21 does", () => {
  using scratch = new Scratch();
  scratch.write("net/tcp", "heading\n 0: 0100007F:0016 020200C0:0050 01 0\n");
  scratch.write("net/tcp6", `heading\n 0: ${"0".repeat(24)}01000000:0016 ${"0".repeat(32)}:0000 0A 0\n`);
  const found = readConnections(scratch.dir);
  assert.deepEqual(found.get("tcp")[0].remote, { address: "192.0.2.2", port: "80" });
  assert.deepEqual(found.get("tcp6")[0].local, { address: "0:0:0:0:0:0:100:0", port: "22" });
});
