/** Packages promises against the real rpm, dnf and zypper. */
import assert from "node:assert/strict";
import { isolatedTest } from "../support/isolated.ts";
import { POLICIES, withLibrary } from "../support/library_cases.ts";
import { addRepository, installedRpms, lackingFor, rpmRepository } from "../support/rpm.ts";
import { Scratch } from "../support/scratch.ts";
import { shell, toolTest } from "../support/tools.ts";

function managerTest(manager, name, body) {
  const lacking = lackingFor(manager), title = `${manager}: ${name}`;
  if (lacking) return Deno.test.ignore(`${title} (skipped: ${lacking} is not installed)`, body);
  isolatedTest(import.meta, title, () => {
    using scratch = new Scratch();
    rpmRepository(scratch, ["a", "a-extra", "b", "c", "d", "e"]);
    const head = withLibrary(scratch, "").replace("stdlib.cf", "packages.cf");
    const run = (promises, options) => {
      const result = scratch.run(`${head} bundle agent main { packages: ${promises} }`, options);
      return { ...result, told: result.outcomes.map((pair) => pair.join(" ")).sort().join(", ") };
    };
    const preinstall = (...files) =>
      shell(scratch.path("repo/noarch"), `rpm -i ${files.join("-1.noarch.rpm ")}-1.noarch.rpm`);
    body({ scratch, run, preinstall });
  });
}

/** Each manager's lock is a file with the id of a living process. */
const LOCKS = { dnf: "/var/lib/dnf/rpmdb_lock.pid", zypper: "/run/zypp.pid" };

for (const manager of ["dnf", "zypper"]) {
  const promise = (name, more = "", policy = "present") =>
    `"${name}" policy => "${policy}", package_module => ${manager}${more && ", "}${more};`;
  // So that the indexes are renewed once, and not for each promise.
  const WITH_LOCKS = { ignoreLocks: false };

  managerTest(manager, "the module installs, pins, upgrades and removes", ({ scratch, run, preinstall }) => {
    preinstall("b-1.2.1", "c-1.2", "d-1.2");
    const file = scratch.path("repo/noarch/e-1.2-1.noarch.rpm");
    const promises = promise("a") + promise("b", 'version => "1.2-1", architecture => "noarch"') +
      promise("c", 'version => "latest"') + promise("d", "", "absent") +
      promise(file, manager === "zypper" ? 'options => { "--allow-unsigned-rpm" }' : "");
    run(promises, { mode: "predict" });
    assert.equal(installedRpms(), "b 1.2.1 c 1.2 d 1.2");
    const first = run(promises, WITH_LOCKS);
    assert.doesNotMatch(first.output, /error:|warning:/);
    assert.equal(installedRpms(), "a 1.2.1 b 1.2 c 1.2.1 e 1.2");
    assert.equal(run(promises).told, `${file} kept, a kept, b kept, c kept, d kept`);
  });

  managerTest(manager, "names, versions and files as people write them", ({ scratch, run, preinstall }) => {
    preinstall("d-1.2");
    scratch.write(
      "native.spec",
      "Name: c\nVersion: 1\nRelease: 1\nSummary: s\nLicense: MIT\n%description\n%files\n",
    );
    const file = scratch.path("my e[1].rpm");
    shell(
      scratch.dir,
      `rpmbuild --quiet -bb -D "_topdir $PWD/native" native.spec && rpm -i native/RPMS/*/*.rpm &&
      cp repo/noarch/e-1.2-1.noarch.rpm '${file}'`,
    );
    const { told, output } = run(
      promise("a.noarch") + promise("b", 'version => "1.2"') + promise("c", 'version => "latest"') +
        promise("d.noarch", "", "absent") +
        promise(file, manager === "zypper" ? 'options => { "--allow-unsigned-rpm" }' : ""),
      WITH_LOCKS,
    );
    assert.equal(
      told,
      `${file} repaired, a.noarch repaired, b failed, c repaired, d.noarch repaired`,
      output,
    );
    assert.match(output, /does not list 'b' as promised, only in version '1.2-1' for noarch/);
    assert.equal(installedRpms(), "a 1.2.1 b 1.2 c 1.2.1 e 1.2");
  });

  managerTest(manager, "a failing scriptlet and a name that is none fail with the cause", ({ run }) => {
    const { told, output } = run(
      ["bad-pre", "bad-post", "missing", "a*"].map((name) => promise(name)).join(""),
      WITH_LOCKS,
    );
    assert.equal(told, "a* failed, bad-post failed, bad-pre failed, missing failed", output);
    for (
      const cause of [
        /error: package module.*%prein.*broken on purpose/,
        /error: package module.*%post.*broken on purpose/,
        /error: .*(No match|not found)/,
        /'a\*' is not/,
      ]
    ) {
      assert.match(output, cause);
    }
    assert.equal(installedRpms(), "bad-post 1");
  });

  managerTest(manager, "a repository that is down spoils only what needs it", ({ run, preinstall }) => {
    preinstall("b-1.2.1");
    // Nothing listens in the copy's own network.
    addRepository("down", "http://127.0.0.1:8099/");
    const { told, output } = run(promise("a") + promise("b", 'version => "latest"'));
    assert.equal(told, "a repaired, b failed", output);
    assert.match(output, /error: .*'down'/);
    assert.equal(installedRpms(), "a 1.2.1 b 1.2.1");
  });

  managerTest(manager, "a held lock is waited for, or named", ({ run, preinstall }) => {
    // zypper cannot read a database from which the last package has gone.
    preinstall("a-1.2", "b-1.2");
    // An orphan, since a child of ours would stay as a zombie, for which zypper goes on waiting.
    const holder = shell(
      "/",
      `mkdir -p /var/lib/dnf; sleep 600 >&- 2>&- & printf $! | tee ${LOCKS[manager]}`,
    );
    Deno.env.set("ZYPP_LOCK_TIMEOUT", "0");
    const refused = run(
      promise("a", manager === "dnf" ? 'options => { "--setopt=exit_on_lock=true" }' : "", "absent"),
    );
    assert.equal(refused.told, "a failed");
    assert.match(refused.output, /error: .*locked/);

    Deno.env.delete("ZYPP_LOCK_TIMEOUT");
    shell("/", `{ sleep 2; kill ${holder}; } >&- 2>&- &`);
    const patient = run(promise("a", "", "absent"));
    assert.equal(patient.told, "a repaired", patient.output);
    assert.equal(installedRpms(), "b 1.2");
  });
}

const byMethod = (method) => (name, policy, more = "") =>
  `"${name}" package_policy => "${policy}", package_method => ${method}${more && ", "}${more};`;
const atLeast = (version) => `package_select => ">=", package_version => "${version}"`;
const exactly = (version) => `package_select => "==", package_version => "${version}"`;

managerTest("dnf", "the method yum names the version and the architecture", ({ run, preinstall }) => {
  preinstall("c-1.2", "d-1.2", "e-1.2");
  const promise = byMethod("yum");
  const promises = promise("a", "add", 'package_architectures => { "noarch" }') +
    promise("b", "add", exactly("1.2-1")) +
    promise("c", "update", atLeast("1.2.1-1")) + promise("d", "delete");
  assert.doesNotMatch(run(promises + promise("e", "update", atLeast("9999999"))).output, /error:/);
  assert.equal(installedRpms(), "a 1.2.1 b 1.2 c 1.2.1 e 1.2.1");
  assert.deepEqual(run(promises).changes, []);
});

managerTest("zypper", "the method installs, updates and removes", ({ run, preinstall }) => {
  preinstall("c-1.2", "d-1.2");
  const promise = byMethod("zypper");
  const promises = promise("a", "add") + promise("c", "update", atLeast("1.2.1-1")) + promise("d", "delete");
  assert.doesNotMatch(run(promises).output, /error:/);
  assert.equal(installedRpms(), "a 1.2.1 c 1.2.1");
  assert.deepEqual(run(promises).changes, []);
});

managerTest("rpm", "the method takes files from a folder", ({ run, preinstall }) => {
  preinstall("c-1.2", "d-1.2");
  const promise = byMethod('rpm_version("$DIR/repo/noarch")'),
    noarch = ', package_architectures => { "noarch" }';
  const { told, output } = run(
    promise("b", "add", exactly("1.2-1") + noarch) + promise("c", "update", atLeast("1.2.1-1") + noarch) +
      promise("d", "delete") + promise("bad-pre", "add", exactly("1-1") + noarch),
  );
  assert.equal(told, "b repaired, bad-pre failed, c repaired, d repaired", output);
  assert.equal(installedRpms(), "b 1.2 c 1.2.1");
});

toolTest("rpm", "rpm_is_older: orders versions as rpm does", () => {
  const versions =
    "1.2-1 1.2.1-1 1.10-1 1.02-1 1.2a-1 1.2~rc1-1 1.2^git-1 1_2-1.el9 1.B-1 99999999999999999999-1".split(
      " ",
    );
  const pairs = versions.flatMap((a) => versions.map((b) => [a, b]));
  const byRpm = pairs.map(([a, b]) => `%{lua:print(rpm.ver("${a}") < rpm.ver("${b}") and 0 or 1)}`).join("");
  const ours = pairs.map(([a, b]) => `sh rpm_is_older.sh '${a}' '${b}'; printf $?`).join("\n");
  assert.equal(shell(`${POLICIES}/lib/packages`, ours), shell("/", `rpm --eval '${byRpm}'`).trim());
});

Deno.test("package modules: one that names a missing Python gets the host's", () => {
  using scratch = new Scratch();
  scratch.write("work/bin/cfengine-selected-python", '#!/bin/sh\nexec sh "$@"\n', 0o755);
  const answers = "case $1 in supports*) echo 1;; *) echo PackageType=repo; echo Name=p;; esac";
  scratch.write("work/modules/packages/yum", `#!/missing/python\ncat >/dev/null; ${answers}\n`, 0o755);
  const policy = 'bundle agent main { packages: "p" policy => "present", package_module => yum; }';
  assert.deepEqual(scratch.run(withLibrary(scratch, policy)).outcomes.at(-1), ["p", "kept"]);
});
