import assert from "node:assert/strict";
import { filesPolicy } from "../../../tests/support/files_policy.ts";
import { Scratch } from "../../../tests/support/scratch.ts";

Deno.test("rename gives a new name, and disables with a suffix and a mode or into the repository", () => {
  using scratch = new Scratch();
  for (const name of ["old", "tool", "archived"]) scratch.write(name, name, 0o755);
  scratch.converge(filesPolicy(`
    "$DIR/old" rename { newname => "new"; };
    "$DIR/tool" rename { disable => "true"; disable_suffix => ".off"; disable_mode => "a-x"; };
    "$DIR/archived" rename { disable => "true"; }, repository => "$DIR/repository";`));
  const archive = `repository/${scratch.path("archived_cfdisabled").replace(/\W/g, "_")}`;
  assert.deepEqual([scratch.read("new"), scratch.mode("tool.off"), scratch.read(archive)], [
    "old",
    0o644,
    "archived",
  ]);
});

Deno.test("a search disables each file once, and renames none over another", () => {
  using scratch = new Scratch();
  for (const name of ["tree/a", "tree/b"]) scratch.write(name, name);
  scratch.converge(filesPolicy(`"$DIR/tree" rename { disable => "true"; }, depth_search { depth => "1"; };`));
  const { output } = scratch.run(
    filesPolicy(`"$DIR/tree" rename { newname => "one"; }, depth_search { depth => "1"; };`),
  );
  assert.match(output, /Will not rename/);
  assert.equal([...Deno.readDirSync(scratch.path("tree"))].length, 2);
});

Deno.test("rotate shifts the copies, compressed ones too, and empties the same file", () => {
  using scratch = new Scratch();
  for (const name of ["log", "log.1", "log.1.gz", "log.2"]) scratch.write(name, name, 0o640);
  const { ino } = Deno.statSync(scratch.path("log"));
  const policy = filesPolicy(
    `"$DIR/log" rename { rotate => "2"; }, file_select { search_size => "1,inf"; };`,
  );
  scratch.converge(policy);
  assert.deepEqual(["log", "log.1", "log.2", "log.2.gz"].map((name) => scratch.read(name)), [
    "",
    "log",
    "log.1",
    "log.1.gz",
  ]);
  assert.deepEqual([Deno.statSync(scratch.path("log")).ino, scratch.mode("log.1"), scratch.exists("log.3")], [
    ino,
    0o640,
    false,
  ]);
  scratch.converge(filesPolicy(`"$DIR/log.1" rename { rotate => "0"; };`));
  assert.equal(scratch.read("log.1"), "");
});
