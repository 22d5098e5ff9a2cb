import assert from "node:assert/strict";
import { filesPolicy } from "../../../tests/support/files_policy.ts";
import { Scratch } from "../../../tests/support/scratch.ts";
import { applyMode, parseMode } from "../../language/modes.ts";

const asRoot = { ignore: Deno.uid() !== 0 };

Deno.test("modes apply as in 3.21", () => {
  const cases = [
    ["600", 0o4755, 0o600],
    ["+111", 0o644, 0o755],
    ["a+rx,o+w,u-w", 0o600, 0o557],
    ["u=rw", 0o6755, 0o2655],
    ["ug+s,+t", 0o644, 0o7644],
    ["a=r,u+w", 0o644, 0o444],
    ["13400", 0, 0o3400],
  ];
  for (const [mode, before, after] of cases) assert.equal(applyMode(parseMode(mode), before), after, mode);
  for (const bad of ["+x", "u+x-w", "u+x,g", "rwx"]) assert.throws(() => parseMode(bad), /is not a mode/);
});

Deno.test("rxdirs adds x to directories: on request, or by default under the manual", () => {
  for (
    const [rxdirs, compatibility, mode] of [["", "3.21", 0o640], [`rxdirs => "true";`, "3.21", 0o750], [
      "",
      "3.0",
      0o750,
    ]]
  ) {
    using scratch = new Scratch();
    Deno.mkdirSync(scratch.path("dir"));
    scratch.converge(filesPolicy(`"$DIR/dir" perms { mode => "640"; ${rxdirs} };`), { compatibility });
    assert.equal(scratch.mode("dir"), mode);
  }
});

Deno.test(
  "the first owner that exists is set, then the set-id bits that this clears (needs root)",
  asRoot,
  () => {
    using scratch = new Scratch();
    const path = scratch.write("f", "", 0o4755);
    Deno.chownSync(scratch.write("listed", ""), 4322, null);
    scratch.converge(
      filesPolicy(
        `"$DIR/(f|listed)" perms { owners => { "no-such-user", "4321", "4322" }; mode => "4755"; };`,
      ),
    );
    assert.deepEqual(
      [Deno.statSync(path).uid, scratch.mode("f"), Deno.statSync(scratch.path("listed")).uid],
      [4321, 0o4755, 4322],
    );
    assert.match(
      scratch.run(filesPolicy(`"$DIR/f" perms { groups => { "no-such-group" }; };`)).output,
      /error: None of/,
    );
  },
);

Deno.test("giving a link away gives nothing behind it away (needs root)", asRoot, () => {
  using scratch = new Scratch();
  const secret = scratch.write("secret", "", 0o600);
  Deno.symlinkSync(secret, scratch.path("link"));
  const { outcomes } = scratch.run(
    filesPolicy(`"$DIR/link" perms { owners => { "4321" }; mode => "666"; };`),
  );
  assert.deepEqual([outcomes[0][1], Deno.statSync(secret).uid, scratch.mode("secret")], ["denied", 0, 0o600]);
});

Deno.test("a setuid root program is announced once (needs root)", asRoot, () => {
  using scratch = new Scratch();
  scratch.write("f", "", 0o4755);
  const announces = () =>
    /NEW SETUID root/.test(scratch.run(filesPolicy(`"$DIR/f" perms { mode => "o-w"; };`)).output);
  assert.deepEqual([announces(), announces()], [true, false]);
});

Deno.test("an unknown owner satisfies 'none' only when no listed user exists (needs root)", asRoot, () => {
  using scratch = new Scratch();
  const path = scratch.write("f", "");
  Deno.chownSync(path, 654321, null);
  assert.deepEqual(
    scratch.run(filesPolicy(`"$DIR/f" perms { owners => { "none" }; };`)).outcomes[0][1],
    "kept",
  );
  scratch.converge(filesPolicy(`"$DIR/f" perms { owners => { "4321", "none" }; };`));
  assert.equal(Deno.statSync(path).uid, 4321);
});
