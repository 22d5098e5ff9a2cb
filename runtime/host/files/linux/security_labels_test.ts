import assert from "node:assert/strict";
import { isolatedTest } from "../../../../tests/support/isolated.ts";
import { OrdinaryUser } from "../../../../tests/support/ordinary_user.ts";
import { Scratch } from "../../../../tests/support/scratch.ts";
import { shell } from "../../../../tests/support/tools.ts";
import { fromBytes, toBytes } from "../../../base/bytes.ts";
import { openFileSystem } from "../open.ts";

const context = (type) => `system_u:object_r:${type}:s0`;

// The library and the attributes are real. The kernel only seems to run SELinux, and enforces nothing.
isolatedTest(import.meta, "SELinux: a replaced file keeps its label, and new things get the policy's", () => {
  shell(
    "/",
    "mount -t tmpfs none /sys/fs; mkdir -p /sys/fs/selinux /srv/site; touch /sys/fs/selinux/enforce",
  );
  shell("/", "mkdir -p /etc/selinux/sample/contexts/files; echo SELINUXTYPE=sample > /etc/selinux/config");
  const rules = [["/srv/site/.*", "", "site_t"], ["/srv/site/.*", "-d", "folder_t"], [
    "/srv/site/link",
    "-l",
    "link_t",
  ]];
  Deno.writeTextFileSync(
    "/etc/selinux/sample/contexts/files/file_contexts",
    rules.map(([path, kind, type]) => `${path} ${kind} ${context(type)}\n`).join(""),
  );
  using scratch = new Scratch();
  const files = openFileSystem();
  Deno.writeTextFileSync("/srv/site/old", "before");
  files.setAttribute("/srv/site/old", "security.selinux", toBytes(`${context("chosen_t")}\0`));
  scratch.converge(
    `body link_from to { source => "/srv/site/old"; } body copy_from it { source => "/etc/passwd"; }
    bundle agent main { files:
      "/srv/site/old" content => "after"; "/srv/site/sub/written" content => "new"; "/srv/site/empty" create => "true";
      "/srv/site/copy" copy_from => it; "/srv/site/link" link_from => to; "/srv/unlisted" create => "true";
      "/srv/site/pipe" create => "true", file_type => "fifo"; }`,
  );
  const typeOf = (name) => {
    const entry = files.locate(`/srv/site/${name}`, false),
      label = files.getAttribute(entry, "security.selinux");
    entry.directory.close();
    return label && fromBytes(label).split(":")[2];
  };
  assert.deepEqual(
    ["old", "sub", "sub/written", "empty", "copy", "link", "pipe"].map(typeOf),
    ["chosen_t", "folder_t", "site_t", "site_t", "site_t", "link_t", "site_t"],
  );
  assert.notEqual(typeOf("../unlisted"), "site_t");
});

isolatedTest(import.meta, "SELinux: the sandbox replaces no file whose label would be lost", async () => {
  using user = new OrdinaryUser();
  const files = openFileSystem();
  for (const name of ["plain", "special"]) user.write(`site/${name}`, "before");
  for (const [name, type] of [["", "site_t"], ["/plain", "site_t"], ["/special", "secret_t"]]) {
    files.setAttribute(user.path(`site${name}`), "security.selinux", toBytes(`${context(type)}\0`));
  }
  const { output } = await user.agent(
    'bundle agent main { files: "$DIR/site/plain" content => "after"; "$DIR/site/special" content => "after"; }',
    "--sandbox",
    `--allow-write=${user.path("site")}`,
  );
  assert.match(output, /Cannot keep security.selinux on '.*special'/);
  assert.deepEqual([user.read("site/plain"), user.read("site/special")], ["after", "before"]);
});
