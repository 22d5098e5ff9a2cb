/** How the library is found, and that no part of it goes untested. */
import assert from "node:assert/strict";
import { program as cfPromises } from "../../runtime/cli/cf-promises.ts";
import { libraryFiles } from "../../runtime/packaging/reference/library_page.ts";
import { CFENGINE_BIN } from "../support/fleet.ts";
import { byCfengine, installLibrary, withLibrary } from "../support/library_cases.ts";
import { OrdinaryUser } from "../support/ordinary_user.ts";
import { Scratch } from "../support/scratch.ts";

const loading = (file, promises = "") =>
  `body file control { inputs => { "$(sys.libdir)/${file}" }; } bundle agent main { ${promises} }`;

Deno.test("library: the shipped copy serves until a site has a lib folder of its own", async () => {
  using user = new OrdinaryUser();
  const policy = loading("stdlib.cf", 'files: "$DIR/made" create => "true", perms => m("604");');
  assert.equal((await user.agent(policy)).output, "");
  assert.equal(user.mode("made"), 0o604);
  user.write(".cfagent/inputs/lib/own.cf", "");
  assert.match((await user.agent(policy)).output, /Can't stat file '.*\.cfagent\/inputs\/lib\/stdlib\.cf'/);
});

Deno.test("library: each file for a subject loads what it needs, and names nothing undefined", async () => {
  using scratch = new Scratch();
  installLibrary(scratch);
  for (const { path } of libraryFiles().filter(({ path }) => !path.includes("/"))) {
    const flags = ["--full-check", "--warn=undefined", "-D", "services_autorun"];
    const result = await scratch.cli(cfPromises, ...flags, "-f", scratch.policy(loading(path)));
    assert.deepEqual(result, { code: 0, output: "" }, path);
  }
});

/** For other systems, or only reached through another bundle. No test runs them by name. */
const SIGNATURES = `powershell ifwin_bg strict ntfs(acl) no_backup_cp_compare(from,comparison)
  kvm(name,arch,cpu_count,mem_kb,disk_file) aix_services(service,desired_state) aix_service_method
  npm(dir) brew(user) rpm_version(repo) rpm_filebased(path) yum_group emerge freebsd_portmaster smartos_pkg_add(repo)
  solaris(pkgname,spoolfile,adminfile) solaris_install(adminfile) create_solaris_admin_file windows_feature
  msi_implicit(repo) msi_explicit(repo) feature feature_cancel(x) event_cancel_events(events) event_debug_handler(events)
  git_clean(repo_path) git_stash(repo_path,stash_name) bundles_common files_common packages_common services_common
  vcs_common package_module_knowledge common_knowledge debian_knowledge rpm_knowledge redhat_knowledge
  redhat_no_locking_knowledge suse_knowledge darwin_knowledge npm_knowledge pip_knowledge solaris_knowledge`;

Deno.test("library: the names and parameters of the rest are CFEngine's", () => {
  const signatures = libraryFiles().flatMap(({ items }) => items)
    .map(({ name, parameters }) => parameters.length > 0 ? `${name}(${parameters})` : name);
  assert.deepEqual(SIGNATURES.split(/\s+/).filter((signature) => !signatures.includes(signature)), []);
});

Deno.test("library: each body and bundle is used by a test", () => {
  const paths = [...Deno.readDirSync(import.meta.dirname)].map(({ name }) =>
    `${import.meta.dirname}/${name}`
  );
  const words = new Set(paths.flatMap((path) => Deno.readTextFileSync(path).match(/\w+/g)));
  const items = libraryFiles().flatMap(({ items }) => items);
  assert.deepEqual(items.map(({ name }) => name).filter((name) => !words.has(name)), []);
});

Deno.test("library: CFEngine accepts it, since a hub may serve it to CFEngine's hosts", {
  ignore: !CFENGINE_BIN,
}, () => {
  using scratch = new Scratch();
  const policy = withLibrary(scratch, 'bundle agent main { reports: "accepted"; }');
  assert.deepEqual(byCfengine(scratch, policy, { once: true }).reports, ["accepted"]);
});
