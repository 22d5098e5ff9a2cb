import assert from "node:assert/strict";
import { filesPolicy } from "../../../../tests/support/files_policy.ts";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { openFileSystem } from "../../../host/files/open.ts";
import { ACCESS_ACL, decodeAcl, DEFAULT_ACL } from "../../../host/files/posix_acl.ts";
import { aclText } from "./entries.ts";

function aclOf(path, attribute = ACCESS_ACL) {
  const stored = openFileSystem().getAttribute(path, attribute);
  return stored && aclText(decodeAcl(stored));
}

Deno.test("aces append to or overwrite the list, with a mask that fits", () => {
  using scratch = new Scratch();
  const path = scratch.write("f", "");
  scratch.converge(filesPolicy(`"$DIR/f" acl { aces => { "user:4321:rwx,-x", "all:-r" }; };`));
  assert.equal(aclOf(path), "user::rw-,user:4321:rw-,group::r--,mask::rw-,other::---");
  scratch.converge(
    filesPolicy(
      `"$DIR/f" acl { acl_method => "overwrite"; aces => { "user:*:r", "group:*:rx", "all:", "mask:r" }; };`,
    ),
  );
  assert.equal(aclOf(path), "user::r--,group::r-x,mask::r--,other::---");
});

Deno.test("acl_entry takes setfacl's entries", () => {
  using scratch = new Scratch();
  const path = scratch.write("f", "");
  scratch.converge(
    filesPolicy(
      `"$DIR/f" acl { acl_method => "set"; acl_entry => { "user::rwx", "g::-w-", "other::--x" }; };`,
    ),
  );
  assert.deepEqual([scratch.mode("f"), aclOf(path)], [0o721, undefined]);
});

Deno.test("a directory's default list is copied, specified and cleared", () => {
  using scratch = new Scratch();
  Deno.mkdirSync(scratch.path("d"), { mode: 0o700 });
  const defaultAfter = (settings) => {
    scratch.converge(filesPolicy(`"$DIR/d" acl { aces => { "group:4321:rx" }; ${settings} };`));
    return aclOf(scratch.path("d"), DEFAULT_ACL);
  };
  assert.equal(defaultAfter(`acl_default => "access";`), aclOf(scratch.path("d")));
  assert.match(
    defaultAfter(`acl_default => "specify"; specify_default_aces => { "group:4321:+w" };`),
    /4321:rwx,mask::rwx/,
  );
  assert.equal(defaultAfter(`acl_default => "clear";`), undefined);
});

Deno.test("a list that cannot be kept fails with its cause, and changes nothing", () => {
  using scratch = new Scratch();
  const path = scratch.write("f", "");
  const causes = {
    [`aces => { "user:no-such-user:r" };`]: /no user 'no-such-user'/,
    [`aces => { "user:4321:r:deny" };`]: /cannot deny/,
    [`aces => { "user:4321:r" }; acl_method => "overwrite";`]: /no entry for 'user:\*'/,
    [`aces => { "user:4321:r" }; acl_default => "access";`]: /only be set on directories/,
    [`aces => { "all:r" }; acl_type => "afs";`]: /only POSIX/,
  };
  for (const [settings, cause] of Object.entries(causes)) {
    assert.match(scratch.run(filesPolicy(`"$DIR/f" acl { ${settings} };`)).output, cause);
  }
  assert.equal(aclOf(path), undefined);
});

Deno.test("a rotated copy has the log's list", () => {
  using scratch = new Scratch();
  const path = scratch.write("log", "text", 0o600);
  scratch.converge(filesPolicy(`"$DIR/log" acl { aces => { "user:4321:rw" }; };`));
  scratch.run(filesPolicy(`"$DIR/log" rename { rotate => "1"; };`));
  assert.deepEqual([aclOf(`${path}.1`), scratch.mode("log.1")], [aclOf(path), 0o660]);
});
