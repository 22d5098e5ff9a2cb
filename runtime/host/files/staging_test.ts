import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { isolatedTest } from "../../../tests/support/isolated.ts";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { BackedFileSystem } from "./backed_file_system.ts";
import { linuxBackend } from "./linux/backend.ts";
import { portableBackend } from "./portable/backend.ts";

const SYSTEMS = [linuxBackend, portableBackend].map((backend) => new BackedFileSystem(backend));
const [disk] = SYSTEMS;
const HERE = fileURLToPath(new URL(".", import.meta.url));

function temporaryFolder() {
  const path = Deno.realPathSync(Deno.makeTempDirSync());
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

function shell(script) {
  assert.ok(new Deno.Command("sh", { args: ["-ec", script], stderr: "inherit" }).outputSync().success);
}

function startDeno(flags, script) {
  const args = ["run", "--quiet", "--no-config", "--no-prompt", ...flags, script];
  return new Deno.Command(Deno.execPath(), { args, stdout: "piped" }).spawn();
}

Deno.test("200 kills at random moments leave whole content, and no litter after the next write", async () => {
  using folder = temporaryFolder();
  using scripts = temporaryFolder();
  const path = `${folder.path}/file`;
  Deno.writeTextFileSync(
    `${scripts.path}/writer.js`,
    `import { openFileSystem } from "${HERE}open.ts";
    const versions = [1, 2].map((byte) => new Uint8Array(byte * 100000).fill(byte));
    for (let turn = 0;; turn++) {
      openFileSystem().writeFile("${path}", versions[turn % 2]);
      if (turn === 0) console.log("writing");
    }`,
  );
  const seen = new Set();
  for (let round = 0, seed = 1; round < 200; round++) {
    const flags = round % 2 ? ["-A"] : ["--allow-read", "--allow-write"];
    const writer = startDeno(flags, `${scripts.path}/writer.js`);
    for await (const _ of writer.stdout) break;
    await new Promise((resolve) => setTimeout(resolve, (seed = seed * 48271 % 2147483647) % 10));
    writer.kill("SIGKILL");
    await writer.status;
    const content = disk.readFile(path);
    assert.ok(content.length === content[0] * 100000 && content.every((byte) => byte === content[0]));
    seen.add(content[0]).add(disk.list(folder.path).length > 1 ? "interrupted" : "clean");
    disk.writeFile(path, content);
    assert.deepEqual(disk.list(folder.path), ["file"]);
  }
  assert.deepEqual(seen, new Set([1, 2, "interrupted", "clean"]));
});

Deno.test("two writers of one file do not take each other's candidate", () => {
  for (const files of SYSTEMS) {
    using folder = temporaryFolder();
    using first = files.stageFile(`${folder.path}/file`);
    first.write(toBytes("first"));
    const candidate = first.reveal();
    files.writeFile(`${folder.path}/file`, toBytes("second"));
    assert.equal(Deno.readTextFileSync(candidate), "first");
    first.commit();
    assert.equal(Deno.readTextFileSync(`${folder.path}/file`), "first");
    assert.deepEqual(files.list(folder.path), ["file"]);
  }
});

Deno.test("a lock keeps others out until it is disposed of", () => {
  for (const files of SYSTEMS) {
    using folder = temporaryFolder();
    const held = files.lock(`${folder.path}/lock`, false);
    assert.equal(disk.lock(`${folder.path}/lock`, false), undefined);
    held[Symbol.dispose]();
    using again = disk.lock(`${folder.path}/lock`, false);
    assert.ok(again);
  }
});

Deno.test("what Deno's permissions refuse is a denial naming the path and the flag", async () => {
  using inside = temporaryFolder();
  using outside = temporaryFolder();
  Deno.symlinkSync(outside.path, `${inside.path}/out`);
  Deno.writeTextFileSync(
    `${inside.path}/confined.ts`,
    `import { openFileSystem } from "${HERE}open.ts";
    for (const name of ["fine", "out/file"]) {
      try { openFileSystem().writeFile("${inside.path}/" + name, new Uint8Array(1)); }
      catch (error) { console.log(error.isDenial, error.message); }
    }
    try { openFileSystem().symlink("fine", "${inside.path}/link"); }
    catch (error) { console.log(error.isDenial, error.message); }`,
  );
  const flags = ["--allow-read", `--allow-write=${inside.path}`];
  const { stdout } = await startDeno(flags, `${inside.path}/confined.ts`).output();
  assert.match(
    fromBytes(stdout),
    new RegExp(
      `^true Cannot write '${outside.path}/file': .*--allow-write=${outside.path}\ntrue .*/link': .*--allow-write.*\n$`,
    ),
  );
  assert.deepEqual([disk.stat(`${inside.path}/fine`).size, disk.list(outside.path)], [1, []]);
});

isolatedTest(import.meta, "a full disk leaves the old content and nothing else", () => {
  const folder = Deno.makeTempDirSync();
  shell(`mount -t tmpfs -o size=64k none ${folder}; cd ${folder}; printf old >file; : >../bound`);
  shell(`mount --bind ${folder}/file ${folder}/../bound`);
  for (const files of SYSTEMS) {
    for (const path of [`${folder}/file`, `${folder}/../bound`]) {
      assert.throws(() => files.writeFile(path, new Uint8Array(100000)), { code: "ENOSPC" });
      assert.deepEqual([fromBytes(files.readFile(path)), files.list(folder)], ["old", ["file"]]);
    }
  }
});

isolatedTest(import.meta, "a bind-mounted file is rewritten, even in a read-only folder", () => {
  const folder = Deno.makeTempDirSync();
  shell(
    `cd ${folder}; mkdir etc; mount -t tmpfs none etc; : >etc/hosts; : >real; mount --bind real etc/hosts`,
  );
  for (const access of ["rw", "ro"]) {
    shell(`mount -o remount,${access} ${folder}/etc`);
    for (const files of SYSTEMS) {
      for (const text of ["a longer text", "short"]) {
        files.writeFile(`${folder}/etc/hosts`, toBytes(text));
        assert.deepEqual([Deno.readTextFileSync(`${folder}/real`), files.list(`${folder}/etc`)], [text, [
          "hosts",
        ]]);
      }
    }
  }
});
