import assert from "node:assert/strict";
import { HostList } from "./host_list.ts";

function matches(method, entry, host, { purpose = "admit", manual = false } = {}) {
  const list = new HostList(purpose, manual);
  list[method](entry);
  return list.matches(host);
}

const named = (text, confirmed = true) => ({ address: "192.0.2.1", name: { text, confirmed } });

Deno.test("HostList: address patterns", () => {
  const cases = [
    ["10.1.2.3", "10.1.2.3", "10.1.2.30"],
    ["10.1", "10.1.2.3", "10.11.2.3"],
    ["10.1.0.0/17", "10.1.127.255", "10.1.128.0"],
    ["0.0.0.0/0", "203.0.113.9", "::1"],
    ["10.1.2.3-5", "10.1.2.5", "10.1.2.6"],
    ["10\\.1\\..*", "10.1.2.3", "110.1.2.3"],
    ["2001:db8::/33", "2001:db8:7fff::1", "2001:db8:8000::1"],
    ["0:0:0:0:0:0:0:1", "::1", "::11"],
    ["2001:db8", "2001:db8::1", "2001:db80::1"],
  ];
  for (const [pattern, inside, outside] of cases) {
    for (const method of ["addAddress", "add"]) {
      assert.ok(matches(method, pattern, { address: inside }), `${pattern} ${inside}`);
      assert.ok(!matches(method, pattern, { address: outside }), `${pattern} ${outside}`);
    }
  }
  assert.throws(() => matches("add", "10.0.0.0/33", {}), /prefix longer/);
});

Deno.test("HostList: the host names of admit", () => {
  const cases = [
    ["a.example.org", "a.example.org", "aXexample.org"],
    [".example.org", "a.example.org", "badexample.org"],
    [".*\\.example\\.org", "a.b.example.org", "example.org"],
    [".*example\\.org", "example.org", "badexample.org"],
    ["^example\\.org", "example.org", "a.example.org"],
    ["db.de", "db.de", "db.dex"],
  ];
  for (const [entry, inside, outside] of cases) {
    assert.ok(matches("add", entry, named(inside)), `${entry} ${inside}`);
    assert.ok(!matches("add", entry, named(outside)), `${entry} ${outside}`);
  }
  assert.throws(() => matches("add", "web[0-9]+", named("web1")), /put it in admit_hostnames/);
  assert.ok(matches("addName", "web[0-9]+", named("web1")));
  assert.ok(matches("add", "web[0-9]+", named("web1"), { purpose: "deny" }));
});

Deno.test("HostList: a name that does not lead back to the address denies, but never admits", () => {
  assert.ok(!matches("add", "a.example.org", named("a.example.org", false)));
  assert.ok(matches("add", "a.example.org", named("a.example.org", false), { purpose: "deny" }));
});

Deno.test("HostList: the manual has names and regexes in every list", () => {
  for (const entry of ["*.example.org", "web[0-9]+\\.example\\.org", "web1.example.org"]) {
    for (const method of ["add", "addConnecting"]) {
      assert.ok(matches(method, entry, named("web1.example.org"), { manual: true }), entry);
    }
  }
  assert.ok(!matches("addConnecting", "web1.example.org", named("web1.example.org")));
  assert.ok(!matches("addConnecting", "10.*", named("10.example.org"), { manual: true }));
});
