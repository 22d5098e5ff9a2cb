import assert from "node:assert/strict";
import { programNames } from "../runtime/packaging/programs.ts";
import { isolatedTest } from "./support/isolated.ts";
import { asOrdinaryUser, EXERCISE, EXERCISED, make, packagingScript, PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";
import { hasTool, shell } from "./support/tools.ts";

const PROGRAMS = programNames();

function sharedScratch() {
  const scratch = new Scratch();
  Deno.chmodSync(scratch.dir, 0o755);
  return scratch;
}

function exercise(scratch, agent) {
  scratch.write("home/exercise.cf", EXERCISE);
  return asOrdinaryUser(scratch.path("home"), `"${agent}" -Kf ./exercise.cf`);
}

const filesIn = (folder) => shell(folder, "find . ! -type d | sort");

Deno.test("make install: works for other users, whatever the umask and the prefix's name", () => {
  using scratch = sharedScratch();
  const prefix = scratch.path("it's here");
  shell(PROJECT, `umask 077; make --silent --old-file=dist/.built install PREFIX="${prefix}"`);
  assert.deepEqual(shell(prefix, "ls bin").split("\n").slice(0, -1), PROGRAMS);
  assert.equal(shell(prefix, `grep -rlF '${PROJECT}/' bin share lib/systemd lib/troth/*.* || true`), "");
  assert.equal(exercise(scratch, `${prefix}/bin/cf-agent`), EXERCISED);
  assert.match(shell(prefix, "ls lib/troth/cache"), /v8_code_cache/);
  assert.match(
    shell(prefix, "cat share/doc/troth/third-party-notices.txt"),
    /^Deno \d[^]*^js-yaml .*\n=+\n\n[^=]*Copyright/m,
  );

  shell(
    scratch.dir,
    `ln -s "${prefix}/bin" linked-folder; ln -s "${prefix}/bin/cf-agent" link; cp link copy`,
  );
  for (const agent of ["linked-folder/cf-agent", "link", "copy"]) {
    assert.equal(exercise(scratch, scratch.path(agent)), EXERCISED);
  }
  make(`uninstall PREFIX="${prefix}"`);
  assert.equal(shell(prefix, "find . ! -type d -o -name troth"), "");
  assert.throws(
    () => shell(scratch.dir, "./copy"),
    /cf-agent: error: Troth is neither beside \.\/copy nor in/,
  );
});

Deno.test("make install: stages under DESTDIR, and replaces and removes only its own files", () => {
  using scratch = new Scratch();
  const places = `DESTDIR=${scratch.dir} PREFIX=/opt/troth`;
  scratch.write("opt/troth/bin/cf-key", "another program");
  assert.throws(() => make(`install ${places}`), /bin\/cf-key was not put there by make install/);
  assert.equal(filesIn(scratch.dir), "./opt/troth/bin/cf-key\n");
  assert.throws(() => make(`uninstall ${places}`), /make install has put nothing in/);

  Deno.removeSync(scratch.path("opt/troth/bin/cf-key"));
  scratch.write("opt/troth/bin/cf-retired", "of an earlier version");
  scratch.write("opt/troth/lib/troth/installed-files", "bin/cf-retired\n");
  scratch.write("opt/troth/share/troth/policies/mine.cf", "the user's");
  make(`install ${places}`);
  assert.ok(!scratch.exists("opt/troth/bin/cf-retired"));
  assert.match(scratch.read("opt/troth/bin/cf-agent"), /'\/opt\/troth\/lib\/troth'/);
  assert.match(
    scratch.read("opt/troth/lib/systemd/system/cf-serverd.service"),
    /^ExecStart="\/opt\/troth\/bin\/cf-serverd"/m,
  );
  make(`uninstall ${places}`);
  assert.equal(filesIn(scratch.dir), "./opt/troth/share/troth/policies/mine.cf\n");
});

Deno.test("the 3.0 manual's walk-through in ~/.cfagent works without root", () => {
  using scratch = sharedScratch();
  make(`install PREFIX=${scratch.path("troth")}`);
  const user = (script) => asOrdinaryUser(scratch.path("home"), script);
  user(`mkdir -p ~/.cfagent/inputs ~/.cfagent/bin
    cp ../troth/bin/cf-* ~/.cfagent/bin
    cp ../troth/share/troth/policies/masterfiles/*.cf ~/.cfagent/inputs`);
  assert.equal(user("~/.cfagent/bin/cf-promises"), "");
  assert.match(user("~/.cfagent/bin/cf-promises --verbose"), /Inputs are valid/);
  assert.equal(user("~/.cfagent/bin/cf-agent"), "");

  scratch.write("home/.cfagent/inputs/promises.cf", 'bundle agent main { reports: "in $(sys.workdir)"; }');
  assert.equal(user("~/.cfagent/bin/cf-agent"), `R: in ${scratch.path("home/.cfagent")}\n`);

  scratch.write("home/.cfagent/inputs/promises.cf", "bundle agent main {");
  scratch.write("home/.cfagent/inputs/failsafe.cf", 'bundle agent main { reports: "failsafe"; }');
  assert.throws(() => user("~/.cfagent/bin/cf-promises"), /syntax error/);
  assert.match(user("~/.cfagent/bin/cf-agent || true"), /^R: failsafe$/m);
});

function checkDebianPackage(scratch) {
  assert.match(shell("/", "dpkg -s troth"), /^Depends: .*libssl3.*\nConflicts: cfengine3\b/m);
  assert.equal(shell("/", "md5sum --check --quiet var/lib/dpkg/info/troth.md5sums --ignore-missing"), "");
  assert.equal(exercise(scratch, "/bin/cf-agent"), EXERCISED);
  assert.match(
    shell("/", "stat -Lc '%U %a' /usr/lib/troth/cache; ls /var/cache/troth"),
    /^root 700\n[^]*v8_code_cache/,
  );
  assert.doesNotMatch(
    shell("/", "cat /proc/[0-9]*/cmdline 2>/dev/null; ls -R /etc/systemd || true"),
    /cf-\w+d\b/,
  );
  const listed = shell("/", "dpkg -L troth");
  assert.doesNotMatch(listed, /^\/(?!usr|\.$)/m);
  for (const name of PROGRAMS) assert.ok(listed.includes(`/usr/share/man/man8/${name}.8.gz`));

  const daemons = PROGRAMS.filter((name) => name.endsWith("d"));
  const units = daemons.map((name) => `/usr/lib/systemd/system/${name}.service`);
  for (const unit of units) assert.match(Deno.readTextFileSync(unit), /^KillMode=process$/m);
  if (hasTool("systemd-analyze")) {
    assert.doesNotMatch(shell("/", `systemd-analyze verify --man=no ${units.join(" ")}`), /cf-/);
  }
}

isolatedTest(import.meta, "each form of installation runs without the checkout, Deno or Node", () => {
  using scratch = sharedScratch();
  make(`install PREFIX=${scratch.path("installed")}`);
  packagingScript("package", `--quick --formats tar,deb ${scratch.dir}`);
  // This is a disposable copy of the machine.
  shell("/", `rm -f '${Deno.execPath()}' "$(command -v node)"; mount -t tmpfs hidden '${PROJECT}'`);
  assert.equal(exercise(scratch, scratch.path("installed/bin/cf-agent")), EXERCISED);

  asOrdinaryUser(scratch.path("home"), "mkdir unpacked; tar -xzf ../*.tar.gz -C unpacked");
  const top = shell(scratch.path("home/unpacked"), "ls").trim();
  assert.match(top, /^troth-[\w.-]+$/);
  assert.equal(exercise(scratch, `unpacked/${top}/bin/cf-agent`), EXERCISED);
  assert.match(shell(scratch.path(`home/unpacked/${top}`), "ls lib/troth/cache"), /v8_code_cache/);

  shell(scratch.dir, "dpkg --force-unsafe-io --no-triggers -i *.deb");
  checkDebianPackage(scratch);
  shell("/", "mkdir -p /var/cfengine; touch /var/cfengine/kept; dpkg --no-triggers --purge troth");
  assert.equal(
    shell(
      "/",
      "ls -d /usr/bin/cf-agent /usr/lib/troth /var/cache/troth /var/cfengine/kept 2>/dev/null || true",
    ),
    "/var/cfengine/kept\n",
  );
});
