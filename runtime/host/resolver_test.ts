import assert from "node:assert/strict";
import { isolatedTest } from "../../tests/support/isolated.ts";
import { addressesOf, nameOf, namesOf } from "./resolver.ts";
import { formatIpv6 } from "./socket_address.ts";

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

Deno.test("formatIpv6: shortens the longest run of zeros", () => {
  assert.equal(formatIpv6([0, 0, 0, 0, 0, 0, 0, 1]), "::1");
  assert.equal(formatIpv6([0x10, 0, 0, 1, 0, 0, 0, 0xa0]), "10:0:0:1::a0");
  assert.equal(formatIpv6([1, 0, 2, 3, 4, 5, 6, 7]), "1:0:2:3:4:5:6:7");
});
