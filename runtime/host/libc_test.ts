import assert from "node:assert/strict";
import { cString, cStringIn, lastError, lazyLibc, readCString } from "./libc.ts";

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

Deno.test("a function answers and sets errno alike before and after it is bound", () => {
  const often = lazyLibc({ enter: { name: "chdir", parameters: ["buffer"], result: "i32" } });
  for (let call = 0; call < 300; call++) {
    const [path, code] = call % 2 ? ["/dev/null/below", "ENOTDIR"] : ["", "ENOENT"];
    assert.equal(often().enter(cString(path)), -1);
    assert.equal(lastError("Cannot enter").code, code);
  }
});
