// Run by .ci/systems on the oldest libraries that Troth supports.
import assert from "node:assert/strict";
import { lazyLibc, readCString } from "../../runtime/host/libc.ts";
import { lazyOpenssl } from "../../runtime/host/openssl.ts";
import { OLDEST_GLIBC } from "../../runtime/packaging/system_package.ts";
import { filesBelow } from "../../runtime/packaging/tree.ts";

Deno.test("these are the oldest libraries", () => {
  const libc = lazyLibc({ gnu_get_libc_version: { parameters: [], result: "pointer" } })();
  assert.equal(readCString(libc.gnu_get_libc_version()), OLDEST_GLIBC);
  const crypto = lazyOpenssl("libcrypto", { OpenSSL_version: { parameters: ["i32"], result: "pointer" } })();
  assert.match(readCString(crypto.OpenSSL_version(0)), /^OpenSSL 1\.1\.1/);
});

/** Functions are looked up at their first call, so a rare one would otherwise fail only at a user's. */
function declaredInLibc(source) {
  const tables = source.match(/lazyLibc\(\{[^]*?\}\)/g) ?? [];
  const entries = tables.flatMap((table) => [...table.matchAll(/(\w+): \{([^{}]*)\}/g)])
    .filter(([, , fields]) => !/optional: true|\.\.\./.test(fields));
  return [
    ...entries.map(([, key, fields]) => /name: "(\w+)"/.exec(fields)?.[1] ?? key),
    ...[...source.matchAll(/= (?:returningInt|call)\(\s*"(\w+)"/g)].map(([, name]) => name),
  ];
}

Deno.test("every function of libc that the sources declare is there, or is optional", () => {
  const names = [...filesBelow("runtime")].map((path) => Deno.readTextFileSync(path))
    .filter((source) => source.includes("lazyLibc(")).flatMap(declaredInLibc);
  assert.ok(
    names.includes("statx") && names.includes("renameat") && names.includes("getpwnam_r"),
    `${names}`,
  );
  const wanted = Object.fromEntries(names.map((name) => [name, { type: "pointer", optional: true }]));
  const library = Deno.dlopen("libc.so.6", wanted);
  assert.deepEqual(names.filter((name) => !library.symbols[name]), []);
  library.close();
});
