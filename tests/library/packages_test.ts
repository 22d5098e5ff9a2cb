import { aptRepository } from "../support/apt.ts";
import { testCases } from "../support/library_cases.ts";

const APT = aptRepository(..."abcdef".split("").map((letter) => `troth-${letter}`));
const INSTALLED = "dpkg-query -W | sed 's/troth-//' | xargs";

/**
 * A manager that prints what is installed when its arguments match `lists`. Otherwise it notes them, and installs or
 * removes each that is a package of these tests. `listing` is the line for the package `old-one`.
 */
function mock(path, lists, listing) {
  return String.raw`echo old-one > installed; mkdir -p $(dirname ${path}); rm -f ${path}
    { printf '#!/bin/sh\ncd %s\n' "$PWD"; cat <<'END'
case "$*" in ${lists}) while read name; do echo '${listing}' | sed "s/old-one/$name/g"; done < installed; exit;; esac
echo ${path.split("/").at(-1)} "$@" >> log
for word; do case $word in
  *old-one*) sed -i /old-one/d installed;;
  [a-d] | b-1*) echo $word | cut -c1 >> installed;;
  new | */new-*) echo new >> installed;;
esac; done
END
    } > ${path}; chmod +x ${path}`;
}

const RPM = [
  mock("/usr/bin/rpm", "--query*", "old-one 1.2-3 noarch"),
  mock("/usr/bin/yum", "never", ""),
  mock("/usr/bin/zypper", "never", ""),
].join("; ");

function addAndDelete(name, before, method, shows) {
  return {
    name,
    before,
    once: true,
    main: `packages: "new" package_policy => "add", ${method}; "old-one" package_policy => "add", ${method};
      "old-one" package_policy => "delete", ${method}; "absent" package_policy => "delete", ${method};`,
    look: "sort log",
    shows,
  };
}

const MODULES =
  "apk apt_get dnf dnf_group freebsd_ports msiexec nimclient pkg pkgsrc slackpkg snap yum zypper".split(" ");

const OTHERS = [
  ["npm_g", "/usr/bin/npm", "*list*", "/lib/old-one:old-one@1.2"],
  ["freebsd", "/usr/sbin/pkg", "query*", "old-one 1.2"],
  ["ips", "/usr/bin/pkg", "list*", "old-one 1.2 i--"],
  ["smartos", "/opt/local/bin/pkgin", "list", "old-one-1.2 A tool"],
  ["opencsw", "/opt/csw/bin/pkgutil", "--compare", "CSWold-one 1.2 SAME"],
];

export const CASES = [
  {
    name: "methods for apt and dpkg",
    before: `${APT}; dpkg -i repo/troth-f_1*`,
    main: `packages: "troth-a" package_policy => "add", package_method => apt;
      "troth-b" package_policy => "add", package_method => apt_get, package_version => "1", package_select => "==";
      "troth-c" package_policy => "add", package_method => apt_get;
      "troth-d" package_policy => "add", package_method => apt_get_release("sample");
      "troth-e" package_policy => "add", package_method => dpkg_version("$DIR/repo"), package_version => "1",
        package_select => "==", package_architectures => { "all" };
      "troth-f" package_policy => "delete", package_method => apt_get_permissive;`,
    look: INSTALLED,
    shows: "a 2 b 1 c 2 d 2 e 1",
    differs: "3.21 runs one bulk command for all the methods that share a list",
  },
  {
    name: "the package bundles and the shipped module",
    define: ["debian"],
    before: `${APT}; dpkg -i repo/troth-[bc]_1*`,
    main: `packages: "troth-d" policy => "present", version => "1", package_module => apt_get;
      "troth-e" package_policy => "add", package_method => generic;
      methods: "a" usebundle => package_present("troth-a"); "b" usebundle => package_absent("troth-b");
      "c" usebundle => package_latest("troth-c");`,
    look: INSTALLED,
    shows: "a 2 c 2 d 1 e 2",
  },
  {
    name: "a site's own package modules",
    once: true,
    before: String.raw`mkdir -p work/modules/packages; for name in ${MODULES.join(" ")}; do
      printf '#!/bin/sh\ncat >/dev/null; case $1 in supports*) echo 1;; get*) echo PackageType=repo; echo Name=p;;
        list-installed) echo Name=p; echo Version=1; echo Architecture=all; echo %s >> %s/log;; esac\n' \
        $name "$PWD" > work/modules/packages/$name; done; chmod +x work/modules/packages/*`,
    main: `packages: ${
      MODULES.map((name) => `"p" policy => "present", package_module => ${name};`).join(" ")
    }`,
    look: "sort -u log | xargs",
    shows: MODULES.join(" "),
  },
  addAndDelete(
    "the method yum",
    RPM,
    "package_method => yum",
    "rpm --erase old-one\nyum --quiet -y install new",
  ),
  {
    name: "versions and repositories for yum",
    before: RPM,
    once: true,
    main: `packages: "a" package_policy => "add", package_method => yum_rpm;
      "b" package_policy => "add", package_method => yum_rpm, package_version => "1.0-2", package_select => "==";
      "c" package_policy => "add", package_method => yum_rpm_enable_repo("extra");
      "d" package_policy => "add", package_method => yum_rpm_permissive;`,
    look: "sort log",
    shows:
      "yum --quiet -y --enablerepo=extra install c\nyum --quiet -y install b-1.0-2 a\nyum --quiet -y install d",
    differs: "3.21 runs one bulk command for all the methods that share a list",
  },
  addAndDelete(
    "the method zypper",
    RPM,
    "package_method => zypper",
    "zypper --non-interactive install new\nzypper --non-interactive remove old-one",
  ),
  addAndDelete(
    "the method for Alpine",
    mock("/sbin/apk", "info*", "old-one-1.2-r3"),
    "package_method => alpinelinux",
    "apk add new\napk del old-one",
  ),
  addAndDelete(
    "the method pacman",
    mock("/usr/bin/pacman", "--query", "old-one 1.2-3"),
    "package_method => pacman",
    "pacman --remove --noconfirm old-one\npacman --sync --noconfirm --needed new",
  ),
  addAndDelete(
    "the method pip",
    mock("/usr/bin/pip", "list*", "old-one==1.2"),
    'package_method => pip("--user")',
    "pip install --user new\npip uninstall --yes old-one",
  ),
  {
    name: "the other managers remove what they list, and install what they do not",
    once: true,
    differs: "3.21 does not run these on Linux",
    before: OTHERS.map(([, path, lists, listing]) => mock(path, lists, listing)).join("\n"),
    main: `methods: ${OTHERS.map((_, i) => `"by${i}";`).join(" ")}`,
    more: OTHERS.map(([method], i) =>
      `bundle agent by${i} { packages: "old-one" package_policy => "delete", package_method => ${method};
        "new" package_policy => "add", package_method => ${method};
        commands: "/bin/echo old-one > $DIR/installed # ${i}" contain => in_shell; }`
    ).join("\n"),
    look: "grep error: output; grep -c old-one log; grep -c new log",
    shows: `${OTHERS.length}\n${OTHERS.length}`,
  },
  {
    name: "a held package is not the latest, and a half-installed one is not absent",
    once: true,
    differs: "3.21 is not told of unfinished packages",
    before: `${APT}; dpkg -i repo/troth-a_1*; apt-mark hold troth-a; dpkg --unpack repo/troth-b_1*`,
    main: `packages: "troth-b" policy => "absent", package_module => apt_get;
      "troth-a" policy => "present", version => "latest", package_module => apt_get, classes => if_notkept("old");
      reports: "old" if => "old";`,
    look: INSTALLED,
    shows: "old\na 1",
  },
  {
    name: "packages at a version, and from a file",
    define: ["debian"],
    before: `${APT}; dpkg -i repo/troth-[bc]_1*`,
    main: `methods: "a" usebundle => package_specific_present("troth-a", "1", "default");
      "b" usebundle => package_specific_absent("troth-b", "1", "all");
      "c" usebundle => package_specific_latest("troth-c", "1", "default");
      "d" usebundle => package_specific("$DIR/repo/troth-d_1_all.deb", "present", "1", "all");`,
    look: INSTALLED,
    shows: "a 1 c 2 d 1",
  },
].map((item) => ({ ...item, isolated: true }));

testCases(import.meta, CASES);
