/** How the library is found, and that no part of it goes untested. */
import assert from "node:assert/strict";
import { program as cfPromises } from "../../runtime/cli/cf-promises.ts";
import { libraryFiles } from "../../runtime/packaging/reference/library_page.ts";
import { installLibrary } from "../support/library_cases.ts";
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

Deno.test("library: each body and bundle is used by a test", () => {
  const paths = [...Deno.readDirSync(import.meta.dirname)].map(({ name }) =>
    `${import.meta.dirname}/${name}`
  );
  const words = new Set(paths.flatMap((path) => Deno.readTextFileSync(path).match(/\w+/g)));
  const items = libraryFiles().flatMap(({ items }) => items);
  assert.deepEqual(items.map(({ name }) => name).filter((name) => !words.has(name)), []);
});
