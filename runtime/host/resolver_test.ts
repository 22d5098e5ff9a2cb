import assert from "node:assert/strict";
import { isolatedTest } from "../../tests/support/isolated.ts";
import { addressesOf, nameOf, namesOf } from "./resolver.ts";

isolatedTest(import.meta, "resolver: looks up names and addresses", () => {
  Deno.writeTextFileSync("/etc/hosts", "192.0.2.7 web.example.org web\n");
  assert.deepEqual([addressesOf("web"), addressesOf("fd00:0::1"), addressesOf("x.invalid")], [["192.0.2.7"], [
    "fd00::1",
  ], []]);
  assert.deepEqual([nameOf("192.0.2.7"), nameOf("192.0.2.8"), nameOf("web")], [
    "web.example.org",
    undefined,
    undefined,
  ]);
  assert.deepEqual(namesOf("web"), { canonical: "web.example.org", aliases: ["web"] });
});
