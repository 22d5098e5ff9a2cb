import assert from "node:assert/strict";
import { cString, cStringIn, lastError, lazyLibc, lazyLibrary, readCString } from "./libc.ts";

const libc = lazyLibc({
  chdir: { parameters: ["buffer"], result: "i32" },
  strchr: { parameters: ["buffer", "i32"], result: "pointer" },
});

Deno.test("lastError names the attempt and the cause", () => {
  assert.equal(libc().chdir(cString("/dev/null/below")), -1);
  const error = lastError("Cannot enter");
  assert.equal(error.code, "ENOTDIR");
  assert.equal(error.message, "Cannot enter: Not a directory");
});

Deno.test("C strings carry bytes that are not UTF-8, and refuse NUL", () => {
  const text = cString("x=caf\xe9");
  assert.equal(readCString(libc().strchr(text, "=".charCodeAt(0))), "=caf\xe9");
  assert.equal(cStringIn(text, 2), "caf\xe9");
  assert.throws(() => cString("/etc\0/x"), /NUL/);
});

Deno.test("a function answers and sets errno alike before and after it is bound, whatever the runtime does", () => {
  const often = lazyLibc({ enter: { name: "chdir", parameters: ["buffer"], result: "i32" } });
  for (let call = 0; call < 1200; call++) {
    const [path, code] = call % 2 ? ["/dev/null/below", "ENOTDIR"] : ["", "ENOENT"];
    assert.equal(often().enter(cString(path)), -1);
    // The runtime fails a call of its own in between.
    assert.throws(() => Deno.readLinkSync("/"));
    assert.equal(lastError("Cannot enter").code, code);
  }
});

Deno.test("lazyLibrary: a missing library fails at once, and a missing function at its call", () => {
  const declared = { nothing_by_this_name: { parameters: [], result: "i32" } };
  assert.throws(
    lazyLibrary("libtroth-absent.so.1", declared),
    /Cannot use libtroth-absent.so.1, which must be/,
  );
  const table = lazyLibrary("libm.so.6", declared)();
  assert.throws(() => table.nothing_by_this_name(), /Cannot use libm.so.6.*nothing_by_this_name/);
});
