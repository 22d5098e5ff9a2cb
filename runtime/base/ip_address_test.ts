import assert from "node:assert/strict";
import { addressBytes, formatAddress, isIpAddress } from "./ip_address.ts";

Deno.test("IP addresses: are written back in their shortest form", () => {
  const spellings = {
    "010.1.2.3": "10.1.2.3",
    "0:0:0:0:0:0:0:1": "::1",
    "10:0:0:1:0:0:0:A0": "10:0:0:1::a0",
    "1:0:2:3:4:5:6:7": "1:0:2:3:4:5:6:7",
    "::ffff:192.0.2.1": "::ffff:c000:201",
    "::": "::",
  };
  for (const [written, shortest] of Object.entries(spellings)) {
    assert.equal(formatAddress(addressBytes(written)), shortest);
  }
});

Deno.test("isIpAddress: refuses what only looks like one", () => {
  const texts = ["", "256.1.1.1", "1.2.3", "1::2::3", "1:2:3", "::1.2.3.999", "1.2.3.4::", "12345::", "hub"];
  assert.deepEqual(texts.filter(isIpAddress), []);
});
