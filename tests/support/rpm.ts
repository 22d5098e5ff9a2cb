/** For isolated tests: real RPM packages in local repositories, which dnf and zypper both know. */
import { hasTool, shell } from "./tools.ts";

/** What a test of this manager needs and this machine lacks. */
export function lackingFor(manager) {
  return ["rpm", "rpmbuild", "createrepo_c", manager].find((tool) => !hasTool(tool));
}

const spec = (packages) =>
  `Name: samples\nVersion: 0\nRelease: 1\nSummary: s\nLicense: MIT\nBuildArch: noarch\n%description\n` +
  packages.map(([name, version, script = ""]) =>
    `%package -n ${name}\nVersion: ${version}\n${
      name === "c" ? "Epoch: 2\n" : ""
    }Summary: s\n%description -n ${name}\n%files -n ${name}\n` +
    (script && `${script} -n ${name} -p <lua>\nerror("broken on purpose")\n`)
  ).join("");

/**
 * The folder `repo` gets each of `names` in the versions 1.2-1 and 1.2.1-1, and `bad-pre` and `bad-post`, whose
 * scriptlets fail. The name `c` has an epoch. The machine's own database and repositories are put out of the way.
 */
export function rpmRepository(scratch, names) {
  const broken = [["bad-pre", "1", "%pre"], ["bad-post", "1", "%post"]];
  scratch.write("old.spec", spec([...names.map((name) => [name, "1.2"]), ...broken]));
  scratch.write("new.spec", spec(names.map((name) => [name, "1.2.1"])));
  shell(
    scratch.dir,
    `set -e; rm -rf /etc/yum.repos.d /etc/zypp/repos.d /etc/zypp/services.d /var/lib/rpm /var/cache/dnf /var/cache/zypp
    mkdir -p /etc/yum.repos.d /etc/zypp/repos.d /etc/rpm /etc/dnf/vars /var/lib/rpm
    echo '%_dbpath /var/lib/rpm' > /etc/rpm/macros; echo 9 > /etc/dnf/vars/releasever
    [ ! -e /usr/bin/dnf ] || ln -sf dnf /usr/bin/yum
    rpm --initdb
    rpmbuild --quiet -bb -D "_topdir $PWD/build" -D "_rpmdir $PWD/repo" -D '__spec_install_post :' old.spec new.spec
    createrepo_c --quiet --no-database repo`,
  );
  addRepository("sample", `file://${scratch.dir}/repo`);
}

export function addRepository(name, url) {
  const text = `[${name}]\nname=${name}\nbaseurl=${url}\nenabled=1\ngpgcheck=0\n`;
  Deno.writeTextFileSync(`/etc/yum.repos.d/${name}.repo`, `${text}retries=1\n`);
  Deno.writeTextFileSync(`/etc/zypp/repos.d/${name}.repo`, `${text}type=rpm-md\nautorefresh=1\n`);
}

/** As "NAME VERSION", sorted and on one line. */
export function installedRpms() {
  return shell("/", "rpm -qa --qf '%{name} %{version}\\n' | sort | xargs").trim();
}
