import assert from "node:assert/strict";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { BackedFileSystem } from "./backed_file_system.ts";
import { glob } from "./glob.ts";
import { linuxBackend } from "./linux/backend.ts";
import { overlay } from "./overlay.ts";
import { portableBackend } from "./portable/backend.ts";
import { ACCESS_ACL, aclWithMode, decodeAcl, DEFAULT_ACL, encodeAcl } from "./posix_acl.ts";
import { walkTree } from "./walk.ts";

const disk = new BackedFileSystem(linuxBackend);
const SUBJECTS = {
  linux: () => disk,
  portable: () => new BackedFileSystem(portableBackend),
  overlay: () => overlay(disk),
};
const STRANGER = 4321;

function snapshot(root) {
  using top = disk.openDirectory(root);
  return Array.from(walkTree(disk, top), (entry) => [entry.path, { ...disk.lstat(entry), atime: 0 }]);
}

/** Runs on each file system, in a folder that `prepare` has filled on disk. */
function scenario(name, { prepare = (_root) => {}, native = false, root: needsRoot = false }, body) {
  for (const [subject, open] of Object.entries(SUBJECTS)) {
    if (native && subject === "portable") continue;
    const ignore = needsRoot && Deno.uid() !== 0;
    Deno.test(`${subject}: ${name}${ignore ? " (needs root)" : ""}`, { ignore }, () => {
      const root = Deno.realPathSync(Deno.makeTempDirSync());
      try {
        disk.makeDirectories(`${root}/tree/sub`, 0o755);
        disk.writeFile(`${root}/old`, toBytes("old"), 0o640);
        disk.writeFile(`${root}/tree/sub/leaf`, toBytes("leaf"));
        prepare(root);
        const before = snapshot(root);
        const files = open();
        body(files, root, (path) => fromBytes(files.readFile(`${root}/${path}`)));
        if (subject === "overlay") assert.deepEqual(snapshot(root), before);
      } finally {
        Deno.removeSync(root, { recursive: true });
      }
    });
  }
}

function walked(files, path) {
  using top = files.openDirectory(path);
  return Array.from(walkTree(files, top), (entry) => entry.path.slice(path.length + 1));
}

scenario("reads, and tells absent from empty", {}, (files, root, read) => {
  assert.equal(read("tree/../old"), "old");
  assert.equal(fromBytes(files.readFile(`${root}/old`, 2)), "ol");
  // Deno's own calls tell less of these.
  const coarse = { isMountPoint: 0, largeInode: 0, mtimeNanoseconds: 0 }, leaf = `${root}/tree/sub/leaf`;
  assert.deepEqual({ ...files.stat(leaf), ...coarse }, { ...disk.stat(leaf), ...coarse });
  for (const absent of ["none", "old/below", "old/"]) {
    assert.equal(files.stat(`${root}/${absent}`), undefined);
  }
  assert.throws(() => read("none"), { code: "ENOENT", message: new RegExp(`${root}/none`) });
  assert.throws(() => read("tree"), { code: "EISDIR" });
  assert.match(fromBytes(files.readFile("/proc/self/status")), /^Name:/);
  assert.ok(files.volumeStatus(root).totalBytes > 0);
});

scenario("gives new files exact modes, and old ones their own", {}, (files, root, read) => {
  files.makeDirectories(`${root}/a/b`, 0o777);
  files.writeFile(`${root}/a/b/new`, toBytes("new"), 0o666);
  files.writeFile(`${root}/old`, toBytes("changed"), 0o666);
  files.appendFile(`${root}/old`, toBytes("!"));
  files.appendFile(`${root}/log`, toBytes("1"), 0o664);
  const modes = ["a", "a/b", "a/b/new", "old", "log"].map((path) => files.stat(`${root}/${path}`).mode);
  assert.deepEqual(modes, [0o777, 0o777, 0o666, 0o640, 0o664]);
  assert.deepEqual(["a/b/new", "old", "log"].map(read), ["new", "changed!", "1"]);
  assert.throws(() => files.createFile(`${root}/old`, 0o600), { code: "EEXIST" });
  assert.throws(() => files.makeDirectories(`${root}/old`, 0o700), { code: "EEXIST" });
  assert.throws(() => files.writeFile("/dev/null", toBytes("x")), /not a regular file/);
});

scenario("shows staged content only once committed", {}, (files, root, read) => {
  for (const commits of [false, true]) {
    using staged = files.stageFile(`${root}/old`);
    staged.write(toBytes("a "));
    staged.copyFrom(`${root}/tree/sub/leaf`);
    assert.equal(read("old"), "old");
    if (commits) staged.commit({ mode: 0o604, times: { atime: 5, mtime: 7 } });
  }
  const { mode, mtime } = files.stat(`${root}/old`);
  assert.deepEqual([read("old"), mode, mtime], ["a leaf", 0o604, 7]);
  assert.deepEqual(files.list(root).sort(), ["old", "tree"]);
});

scenario("copies holes as zeros", {
  prepare: (root) => Deno.truncateSync(`${root}/old`, 1 << 20),
}, (files, root, read) => {
  using staged = files.stageFile(`${root}/copy`);
  staged.copyFrom(`${root}/old`);
  staged.commit();
  assert.ok(read("copy") === "old".padEnd(1 << 20, "\0"));
});

scenario("renames, links and removes", {}, (files, root, read) => {
  files.rename(`${root}/tree`, `${root}/moved`);
  files.symlink("moved/sub", `${root}/link`);
  files.hardLink(`${root}/old`, `${root}/twin`);
  files.truncate(`${root}/old`);
  files.writeFile(`${root}/link/leaf`, toBytes("through"));
  assert.deepEqual([read("moved/sub/leaf"), read("twin"), files.stat(`${root}/twin`).links], [
    "through",
    "",
    2,
  ]);
  assert.equal(files.readLink(`${root}/link`), "moved/sub");
  assert.equal(files.realPath(`${root}/link/..`), `${root}/moved`);
  assert.throws(() => files.remove(`${root}/moved`), { code: "ENOTEMPTY" });
  assert.throws(() => files.remove(`${root}/link/`), { code: "ENOTDIR" });
  assert.throws(() => files.rename(`${root}/old`, `${root}/moved`), { code: "EISDIR" });
  for (const path of ["link", "moved/sub/leaf", "moved/sub", "twin"]) files.remove(`${root}/${path}`);
  assert.deepEqual(walked(files, root).sort(), ["moved", "old"]);
});

scenario("walks past loops, dangling links and what vanishes, and stays in its tree", {
  prepare(root) {
    for (const target of ["..", "none", "loop"]) {
      disk.symlink(target, `${root}/tree/${target.replace("..", "up")}`);
    }
    disk.makeSpecialFile(`${root}/tree/pipe`, "fifo", 0o600);
  },
}, (files, root) => {
  const found = walked(files, `${root}/tree`);
  assert.deepEqual(found.toSorted(), ["loop", "none", "pipe", "sub", "sub/leaf", "up"]);
  assert.ok(found.indexOf("sub") > found.indexOf("sub/leaf"));
  assert.equal(files.stat(`${root}/tree/loop`), undefined);
  using top = files.openDirectory(`${root}/tree`);
  function enter(entry) {
    if (entry.name !== "sub") return undefined;
    files.rename(entry, `${root}/away`);
    files.symlink(root, entry);
    return files.openDirectory(entry);
  }
  assert.equal([...walkTree(files, top, { enter, onError: assert.fail })].length, 5);
});

scenario("globs", { prepare: (root) => disk.createFile(`${root}/.hidden`, 0o600) }, (files, root) => {
  const found = (pattern) => glob(files, `${root}/${pattern}`).map((path) => path.slice(root.length + 1));
  assert.deepEqual(found("*"), ["old", "tree"]);
  assert.deepEqual(found("*/"), ["tree/"]);
  assert.deepEqual(found(".h*d*n"), [".hidden"]);
  assert.deepEqual(found("**"), ["old", "tree", "tree/sub", "tree/sub/leaf"]);
  assert.deepEqual(found("**/le?f"), ["tree/sub/leaf"]);
  assert.deepEqual(found("{tree/{sub,x},old}"), ["tree/sub", "old"]);
  assert.deepEqual(found("[!a-o][[:lower:]]*"), ["tree"]);
  assert.deepEqual(found("[z-a"), []);
});

scenario(
  "reaches names that are not UTF-8, and does not wait for a FIFO",
  { native: true },
  (files, root, read) => {
    files.writeFile(`${root}/tree/caf\xe9`, toBytes("\xff"));
    files.makeSpecialFile(`${root}/pipe`, "fifo", 0o666);
    assert.deepEqual(files.list(`${root}/tree`).sort(), ["caf\xe9", "sub"]);
    assert.deepEqual([read("tree/caf\xe9"), read("pipe"), files.stat(`${root}/pipe`).mode], [
      "\xff",
      "",
      0o666,
    ]);
  },
);

const GRANT = [{ tag: "user", id: STRANGER, permissions: 6 }, { tag: "mask", permissions: 6 }];

scenario("keeps ACLs and attributes on replacing, and gains none", {
  native: true,
  prepare(root) {
    disk.setAttribute(`${root}/old`, "user.note", toBytes("kept"));
    disk.setAttribute(`${root}/old`, ACCESS_ACL, encodeAcl([...aclWithMode(0o640), ...GRANT]));
    disk.setAttribute(`${root}/tree/sub`, DEFAULT_ACL, encodeAcl([...aclWithMode(0o640), ...GRANT]));
  },
}, (files, root) => {
  files.writeFile(`${root}/old`, toBytes("new"));
  files.writeFile(`${root}/tree/sub/leaf`, toBytes("new"));
  assert.equal(fromBytes(files.getAttribute(`${root}/old`, "user.note")), "kept");
  assert.deepEqual(decodeAcl(files.getAttribute(`${root}/old`, ACCESS_ACL))[1], GRANT[0]);
  assert.equal(files.stat(`${root}/old`).mode, 0o660);
  assert.deepEqual(files.listAttributes(`${root}/tree/sub/leaf`), []);
});

scenario("keeps the owner and set-id bits on replacing", { root: true }, (files, root) => {
  files.chown(`${root}/old`, STRANGER, STRANGER + 1);
  files.chmod(`${root}/old`, 0o6750);
  files.writeFile(`${root}/old`, toBytes("new"));
  const { uid, gid, mode } = files.stat(`${root}/old`);
  assert.deepEqual([uid, gid, mode], [STRANGER, STRANGER + 1, 0o6750]);
});

scenario("follows no link of another user, but to read that user's own file", {
  root: true,
  prepare(root) {
    disk.writeFile(`${root}/theirs`, toBytes("theirs"));
    disk.chown(`${root}/theirs`, STRANGER, -1);
    using folder = disk.openDirectory(root);
    for (const target of ["old", "tree", "theirs", "none"]) {
      disk.symlink(target, `${root}/to_${target}`);
      disk.chown(folder.entry(`to_${target}`), STRANGER, -1);
    }
  },
}, (files, root, read) => {
  for (
    const path of ["to_old", "to_tree/sub/leaf", "to_theirs", "to_none"].map((name) => `${root}/${name}`)
  ) {
    assert.throws(() => files.writeFile(path, toBytes("x")), { isDenial: true, message: /another user/ });
    assert.throws(() => files.appendFile(path, toBytes("x")), { isDenial: true });
    assert.throws(() => files.chmod(path, 0o777), { isDenial: true });
  }
  assert.throws(() => files.remove(`${root}/to_tree/sub/leaf`), { isDenial: true });
  assert.throws(() => files.makeDirectories(`${root}/to_tree/new`, 0o700), { isDenial: true });
  assert.throws(() => read("to_old"), { isDenial: true });
  assert.deepEqual([read("to_theirs"), read("old")], ["theirs", "old"]);
});

scenario(
  "an entry stays where it was when a link is swapped in above it",
  { native: true },
  (files, root) => {
    using folder = files.openDirectory(`${root}/tree/sub`);
    files.rename(`${root}/tree/sub`, `${root}/away`);
    files.symlink(root, `${root}/tree/sub`);
    files.symlink(`${root}/old`, folder.entry("link"));
    assert.throws(() => files.chmod(folder.entry("old"), 0o777), { code: "ENOENT" });
    assert.throws(() => files.chmod(folder.entry("link"), 0o777), { code: "ELOOP" });
    assert.equal(files.stat(`${root}/old`).mode, 0o640);
  },
);
