import assert from "node:assert/strict";
import { Secrets } from "./redactor.ts";

function concealed(text, ...values) {
  const secrets = new Secrets();
  values.forEach((value) => secrets.add(value));
  return secrets.concealedIn(text).replaceAll("(sensitive)", "#");
}

Deno.test("Secrets: no part of a value shows, where values overlap, span lines or are escaped", () => {
  assert.equal(concealed("abcd abcdefgh xcdefy", "abcd", "abcdef", "cdef", "efgh"), "# # x#y");
  assert.equal(concealed("+first\n+second\n", "first\r\nsecond\n"), "+#\n+#\n");
  assert.equal(concealed('{"k": "a\\"b\\\\c"}', 'a"b\\c'), '{"k": "#"}');
});

Deno.test("Secrets: a short value is hidden where it stands alone, and concealing twice changes nothing", () => {
  assert.equal(concealed("pin=42 at 1942", "42"), "pin=# at 1942");
  assert.equal(concealed("(sensitive) sens", "sens"), "# #");
});
