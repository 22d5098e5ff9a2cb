import assert from "node:assert/strict";
import { Redactor } from "./redactor.ts";

function concealed(text, ...values) {
  const redactor = new Redactor();
  values.forEach((value) => redactor.addValue(value));
  return redactor.concealedIn(text).replaceAll("(sensitive)", "#");
}

Deno.test("Redactor: no part of a value shows, where values overlap, span lines or are escaped", () => {
  assert.equal(concealed("abcd abcdefgh xcdefy", "abcd", "abcdef", "cdef", "efgh"), "# # x#y");
  assert.equal(concealed("+first\n+second\n", "first\r\nsecond\n"), "+#\n+#\n");
  assert.equal(concealed('{"k": "a\\"b\\\\c"}', 'a"b\\c'), '{"k": "#"}');
});

Deno.test("Redactor: a short value is hidden where it stands alone, and concealing twice changes nothing", () => {
  assert.equal(concealed("pin=42 at 1942", "42"), "pin=# at 1942");
  assert.equal(concealed("(sensitive) sens", "sens"), "# #");
});

Deno.test("Redactor: a value is hidden as templates, XML and the shell spell it", () => {
  const spellings = ["a&amp;b&lt;&quot;c'", "a&amp;b&lt;\"c'", "a&b<\"c'\\''", "a_b__c_"];
  assert.equal(concealed(spellings.join(" "), `a&b<"c'`), "# # # #");
});

Deno.test("Redactor: a value is hidden as a command gets it, in words and without quotes", () => {
  assert.equal(concealed("Q: open sesame now", `open\t"sesame"  now`), "Q: #");
});

Deno.test("Redactor: a path covers what is below it and its backups, but not its neighbours", () => {
  const redactor = new Redactor();
  redactor.addPath("/etc/key");
  const paths = [
    "/etc/key/a",
    "/etc/key.cf-before-edit.2",
    "/etc/key_17_Mon_Jan.cfsaved",
    "/etc/key.1",
    "/etc/keys",
    "/etc",
  ];
  assert.deepEqual(paths.map((path) => redactor.coversPath(path)), [true, true, true, true, false, false]);
});
