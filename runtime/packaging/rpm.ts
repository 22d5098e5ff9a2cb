/** The RPM package. It asks for libraries by their file names, which Red Hat and SUSE have in common. */
import { TROTH_VERSION } from "../base/version.ts";
import { DOCS, NOTICES } from "./layout.ts";
import { run } from "./steps.ts";
import * as common from "./system_package.ts";
import type { Target } from "./target.ts";
import type { Tree } from "./tree.ts";

/** Troth's own folders are listed whole, so that they go with the package. */
function fileList(files: Tree): string[] {
  const paths = [...files.keys()].map((name) => `/${name.replace(/(?<=\/troth)\/.*/, "")}`);
  return [...new Set(paths)];
}

/** rpm tells a script how many versions will be installed afterwards, and ours take dpkg's words. */
function scriptlets(files: Tree): string {
  const body = (name: Parameters<typeof common.maintainerScript>[0]) =>
    common.maintainerScript(name, files).replace(/^#!.*\n/, "").replaceAll("%", "%%");
  const removal = 'if [ "$1" = 0 ]; then set -- remove; else set -- upgrade; fi';
  return `%post
if [ "$1" = 1 ]; then set -- configure; else set -- configure earlier; fi
${body("postinst")}
%preun
${removal}
${body("prerm")}
%postun
${removal}
${body("postrm")}`;
}

function spec(release: string, files: Tree): string {
  return `Name: troth
Version: ${TROTH_VERSION}
Release: ${release}
Summary: ${common.SUMMARY.replace(/^./, (letter) => letter.toUpperCase())}
License: See /usr/${NOTICES}
Packager: ${common.maintainer().replaceAll("%", "%%")}
AutoReqProv: no
Requires: libc.so.6(GLIBC_${common.OLDEST_GLIBC})(64bit), libcrypt.so.1()(64bit), libgcc_s.so.1()(64bit), coreutils
Requires: (libssl.so.3()(64bit) or libssl.so.1.1(OPENSSL_1_1_1)(64bit))
Conflicts: cfengine, cfengine-community, cfengine-nova

%description
${common.DESCRIPTION}

${scriptlets(files)}
%files
%defattr(-,root,root,755)
%docdir /usr/${DOCS}
${fileList(files).join("\n")}
`;
}

/** Assembles it in the empty folder `stage`, and gives the path of the package. */
export async function buildRpmPackage(stage: string, outputFolder: string, target: Target): Promise<string> {
  const { architecture: { machine }, revision = "1", quick } = target;
  const files = await common.packagedFiles(target);
  common.writeRoot(`${stage}/root`, files);
  Deno.writeTextFileSync(`${stage}/troth.spec`, spec(revision, files));
  const name = `troth-${TROTH_VERSION}-${revision}.${machine}.rpm`;
  const macros = {
    _topdir: stage,
    _dbpath: `${stage}/database`,
    _rpmdir: outputFolder.replaceAll("%", "%%"),
    _rpmfilename: name,
    _build_id_links: "none",
    _binary_payload: quick ? "w0.gzdio" : "w3.xzdio",
    // SHA-256, since a host in FIPS mode refuses MD5.
    _binary_filedigest_algorithm: "8",
  };
  const definitions = Object.entries(macros).map(([macro, value]) => `--define=${macro} ${value}`);
  const places = [`--buildroot=${stage}/root`, `--target=${machine}-linux`];
  run("rpmbuild", ["-bb", "--quiet", ...places, ...definitions, `${stage}/troth.spec`]);
  return `${outputFolder}/${name}`;
}
