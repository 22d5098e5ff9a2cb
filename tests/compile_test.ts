// No test downloads Deno's base binary: `deno compile` is tested where DENORT_BIN names one.
import assert from "node:assert/strict";
import { isolatedTest } from "./support/isolated.ts";
import { asOrdinaryUser, EXERCISE, EXERCISED, packagingScript, PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";
import { shell } from "./support/tools.ts";

const SANDBOXED =
  `bundle agent main { files: "$(sys.workdir)/../outside" create => "true"; reports: "confined"; }`;

function checkRuns(scratch) {
  const user = (script) => asOrdinaryUser(scratch.path("home"), script);
  scratch.write("home/exercise.cf", EXERCISE);
  scratch.write("home/sandboxed.cf", SANDBOXED);
  const twoAtOnce = "../cf-agent -w $HOME/other -Kf ./exercise.cf & ../cf-agent -Kf ./exercise.cf; wait";
  assert.equal(user(twoAtOnce), EXERCISED + EXERCISED);
  assert.match(user("cd .cache; stat -c %a troth-unpacked; ls troth-unpacked"), /^700\n[0-9a-f]{16}\n$/);
  assert.match(user("ls .cache/troth-unpacked/*/lib/troth/cache"), /v8_code_cache/);
  assert.match(user("../cf-agent --sandbox -Kf ./sandboxed.cf || true"), /outside[^]*R: confined/);
  assert.ok(!scratch.exists("home/outside"));
  return user;
}

isolatedTest(
  import.meta,
  "deno task compile: without a base binary, a self-unpacking file runs alone",
  () => {
    using scratch = new Scratch();
    Deno.chmodSync(scratch.dir, 0o755);
    const environment = `INIT_CWD=${scratch.dir} DENORT_BIN=${scratch.path("absent")}`;
    const said = packagingScript("compile", "--quick --output . cf-agent", environment);
    assert.match(said, /^deno compile gives no executable here: [^]*^Making self-unpacking files/m);
    // This is a disposable copy of the machine.
    shell("/", `rm -f '${Deno.execPath()}' "$(command -v node)"; mount -t tmpfs hidden '${PROJECT}'`);
    const user = checkRuns(scratch);

    user("rm .cache/troth-unpacked/*/lib/troth/hash.wasm");
    assert.equal(user("../cf-agent -Kf ./exercise.cf"), EXERCISED);

    user("truncate -s 0 .cache/troth-unpacked/*/lib/troth/cf-agent.js");
    assert.equal(user("../cf-agent -Kf ./exercise.cf"), EXERCISED);
    assert.throws(
      () => user("TROTH_UNPACK_DIR=$HOME/no/such ../cf-agent -V"),
      /such: cannot be made: No such file/,
    );

    user("mkdir -m 777 open; mkdir -m 1777 sticky; mkdir -m 700 open/mine; ln -s .cache link");
    shell(scratch.dir, "mkdir -m 755 foreign; install -d -o 65534 foreign/mine; chown 1 foreign");
    for (const place of ["open", "open/mine", "sticky", "link", "../foreign/mine"]) {
      assert.throws(
        () => user(`TROTH_UNPACK_DIR=$HOME/${place} ../cf-agent -V`),
        /cf-agent: error: cannot unpack .*\n.*: not a folder that this user alone can write/,
      );
    }
    assert.equal(user("find open sticky ../foreign -type f"), "");

    assert.throws(
      () => user("head -c 99999 ../cf-agent >cut; TROTH_UNPACK_DIR=$HOME/empty sh cut -V"),
      /cf-agent: error: cannot unpack cut/,
    );
    assert.equal(user("ls empty"), "");
  },
);

Deno.test({
  name: "deno task compile: with the base binary in DENORT_BIN, the result of deno compile runs",
  ignore: !Deno.env.has("DENORT_BIN"),
  fn() {
    using scratch = new Scratch();
    Deno.chmodSync(scratch.dir, 0o755);
    assert.doesNotMatch(
      packagingScript("compile", `--quick --output ${scratch.dir} cf-agent`),
      /self-unpacking/,
    );
    checkRuns(scratch);
  },
});

Deno.test("the carrier becomes its unpacker, with the same arguments, or prints its payload", () => {
  using scratch = new Scratch();
  Deno.copyFileSync(`${PROJECT}/runtime/packaging/carrier.ts`, scratch.path("carrier.ts"));
  scratch.write("unpacker.sh", 'printf "[%s]" "$0" "$@"; exit 3');
  scratch.write("payload.tar.gz", "x".repeat(200_000));
  const carrier = `'${Deno.execPath()}' run -A --no-config carrier.ts`;
  assert.equal(shell(scratch.dir, `${carrier} -f 'é b' ''; echo $?`), `[${Deno.execPath()}][-f][é b][]3\n`);
  assert.equal(shell(scratch.dir, `TROTH_PRINT_PAYLOAD=1 ${carrier} | wc -c`), "200000\n");
});

Deno.test("deno task compile: refuses a name that is no program", () => {
  assert.throws(() => packagingScript("compile", "cf-nothing"), /'cf-nothing' is not one of cf-agent, /);
});
