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
