import assert from "node:assert/strict";
import { isolatedTest } from "../../tests/support/isolated.ts";
import { Scratch } from "../../tests/support/scratch.ts";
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
  // Before 2.33, glibc reads this only once.
  Deno.writeTextFileSync("/etc/nsswitch.conf", "passwd: files\ngroup: files\nnetgroup: files\n");
  const sources = [openAccounts(), accountsFrom(etcFiles("/etc"))];
  for (const accounts of sources) assert.equal(accounts.userByName("ada"), undefined);
  const members = [...Array.from({ length: 2000 }, (_, i) => `member${i}`), "ada"];
  Deno.writeTextFileSync("/etc/passwd", "ada:x:4242:4243:Ada L:/home/ada:/bin/sh\n", { append: true });
  Deno.writeTextFileSync("/etc/group", `crowd:x:4244:${members}\n`, { append: true });
  Deno.writeTextFileSync("/etc/netgroup", "web (www,,)\nall web (db,ada,)\n");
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

isolatedTest(
  import.meta,
  "accounts: a name service that fails is not taken to say that there is no such account",
  () => {
    using scratch = new Scratch();
    scratch.write("tree/owned", "");
    Deno.writeTextFileSync("/etc/nsswitch.conf", "passwd: files\ngroup: files\n");
    Deno.renameSync("/etc/group", "/etc/group.away");
    Deno.symlinkSync("group", "/etc/group");
    assert.throws(
      () => openAccounts().groupByName("root"),
      /could not look up group 'root': Too many levels/,
    );
    assert.throws(() => etcFiles("/etc").groupByName("root"), /'\/etc\/group' is empty or cannot be read/);
    const { tally } = scratch.run(`bundle agent main { files:
      "$DIR/made" create => "true", unless => groupexists("root");
      "$DIR/tree" delete => any, depth_search => all, file_select => orphans; }
    body delete any { } body depth_search all { depth => "inf"; }
    body file_select orphans { search_groups => { "root" }; file_result => "!group"; }`);
    assert.deepEqual([tally.failed, scratch.exists("made"), scratch.exists("tree/owned")], [2, false, true]);
  },
);
