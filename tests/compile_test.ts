// `deno compile` downloads its base binary. Deno itself stands in for it here, so the result holds all that
// the real one would, and cannot start. The test unpacks it, as its first start does, and runs that.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { EXERCISE, EXERCISED, packagingScript, PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

/** The payload has settings, then an index of files, then their bytes; each comes after its length. */
function unpack(executable, folder) {
  const bytes = Buffer.from(Deno.readFileSync(executable).buffer);
  const partAt = (start) => bytes.subarray(start, start + bytes.readUInt32LE(start - 8));
  const settingsStart = bytes.lastIndexOf('{"argv":');
  const indexStart = bytes.indexOf('[{"Dir":', settingsStart);
  const contents = partAt(indexStart + partAt(indexStart).length + 8);
  const write = (entries, place) => {
    Deno.mkdirSync(place);
    for (const { Dir, File } of entries) {
      if (Dir) write(Dir.e, `${place}/${Dir.n}`);
      else Deno.writeFileSync(`${place}/${File.n}`, contents.subarray(File.o[0], File.o[0] + File.o[1]));
    }
  };
  write(JSON.parse(partAt(indexStart)), folder);
  return JSON.parse(partAt(settingsStart));
}

Deno.test("deno task compile: an executable holds the whole build, and what it holds runs", () => {
  using scratch = new Scratch();
  packagingScript("compile", `--output ${scratch.dir} cf-agent`, `DENORT_BIN='${Deno.execPath()}'`);
  const settings = unpack(scratch.path("cf-agent"), scratch.path("unpacked"));
  assert.ok(settings.self_extracting);
  assert.equal(settings.code_cache_key, null);
  assert.deepEqual(settings.permissions.allow_ffi, []);
  for (const part of ["lib", "share"]) {
    assert.equal(
      shell(scratch.dir, `diff -r -x deno -x cache unpacked/${part} '${PROJECT}/dist/${part}'`),
      "",
    );
  }
  scratch.write("exercise.cf", EXERCISE);
  const start = `'${Deno.execPath()}' run -A --no-config --no-npm unpacked/${settings.entrypoint_key}`;
  assert.equal(shell(scratch.dir, `${start} -w ${scratch.work} -Kf ./exercise.cf`), EXERCISED);
});

Deno.test("deno task compile: refuses a name that is no program", () => {
  assert.throws(() => packagingScript("compile", "cf-nothing"), /'cf-nothing' is not one of cf-agent, /);
});
