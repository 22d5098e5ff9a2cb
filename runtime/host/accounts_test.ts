import assert from "node:assert/strict";
import { isolatedTest } from "../../tests/support/isolated.ts";
import { accountsFrom, openAccounts } from "./accounts.ts";
import { etcFiles } from "./accounts/etc_files.ts";

Deno.test("accounts: names and numbers both give ids", () => {
  for (const accounts of [openAccounts(), accountsFrom(etcFiles("/etc"))]) {
    assert.deepEqual(["root", "4242", "no such", "4294967295", ""].map(accounts.uidOf), [
      0,
      4242,
      ...Array(3).fill(undefined),
    ]);
    assert.equal(accounts.groupById(0).name, "root");
  }
});

isolatedTest(import.meta, "accounts: both sources see a new account once told to forget", () => {
  const sources = [openAccounts(), accountsFrom(etcFiles("/etc"))];
  for (const accounts of sources) assert.equal(accounts.userByName("ada"), undefined);
  const members = [...Array.from({ length: 2000 }, (_, i) => `member${i}`), "ada"];
  Deno.writeTextFileSync("/etc/passwd", "ada:x:4242:4243:Ada L:/home/ada:/bin/sh\n", { append: true });
  Deno.writeTextFileSync("/etc/group", `crowd:x:4244:${members}\n`, { append: true });
  Deno.writeTextFileSync("/etc/netgroup", "web (www,,)\nall web (db,ada,)\n");
  Deno.writeTextFileSync("/etc/nsswitch.conf", "passwd: files\ngroup: files\nnetgroup: files\n");
  for (const accounts of sources) {
    accounts.forget();
    const ada = {
      name: "ada",
      uid: 4242,
      gid: 4243,
      description: "Ada L",
      home: "/home/ada",
      shell: "/bin/sh",
    };
    assert.deepEqual([accounts.userByName("ada"), accounts.users().at(-1)], [ada, ada]);
    assert.deepEqual(accounts.groupByName("crowd").members, members);
    assert.deepEqual(accounts.groupsOf(ada), [4243, 4244]);
    assert.deepEqual(["www", "db", "mail"].map((host) => accounts.inNetgroup("all", { host })), [
      true,
      true,
      false,
    ]);
  }
});
