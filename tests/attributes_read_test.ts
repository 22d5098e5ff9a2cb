/** No attribute is accepted and then ignored in silence: the code reads it, or its declaration says why not. */
import assert from "node:assert/strict";
import { program as cfPromises } from "../runtime/cli/cf-promises.ts";
import { allAttributes, EVERY_PROMISE } from "../runtime/language/attribute_list.ts";
import { filesBelow } from "../runtime/packaging/tree.ts";
import { LANGUAGE } from "../runtime/session/language.ts";
import { PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";

/** These name attributes only to describe or check them. */
const NOT_READERS = /^(?:packaging|programs\/validator|language\/check)\/|_test\.ts$/;

const DECLARATIONS = /^ {2}name: "\w+",$|^ {2}attributes: \{$.*?^ {2}\},$/gms;

/** Where a control body is acted on, besides the files that name its schema. */
const CONTROL_READERS = {
  common: /^evaluator\//,
  file: /^(?:evaluator|language)\//,
  promise: /^promises\/custom\//,
  monitor: /^programs\/monitor\//,
  reporter: /^(?:programs\/reports\/|cli\/cf-report|output\/page)/,
  knowledge: /^(?:programs\/knowledge\/|output\/page)/,
  server: /^programs\/server\//,
  runagent: /^programs\/runagent\//,
  executor: /^programs\/scheduler\//,
};

const sources = [...filesBelow(`${PROJECT}/runtime`)]
  .map((path) => path.slice(`${PROJECT}/runtime/`.length))
  .filter((path) => path.endsWith(".ts") && !NOT_READERS.test(path))
  .map((path) => {
    const text = Deno.readTextFileSync(`${PROJECT}/runtime/${path}`).replace(
      /\/\*\*.*?\*\/|^ *\/\/[^\n]*/gms,
      "",
    );
    return { path, text, words: wordsRead(text.replace(DECLARATIONS, "")), patterns: computedNames(text) };
  });

/** Names after a dot, in a destructuring pattern, or alone in quotes. */
function wordsRead(text) {
  const code = text.replace(/"(?:[^"\\\n]|\\.)*"/g, (string) => /^"\w+"$/.test(string) ? string : '""');
  const reads = /\.(\w+)|"(\w+)"|[{,]\s*(\w+)(?=\s*[,}=]|: (?:\w+\s*[,}=]|[{[]))/g;
  return new Set([...code.matchAll(reads)].map((match) => match.findLast(Boolean)));
}

/** As in method[`package_${action}_command`]. */
function computedNames(text) {
  return [...text.matchAll(/[\w.]\[`((?:\$\{[^}]*\}|\w)+)`\]/g)]
    .map(([, name]) => new RegExp(`^${name.replace(/\$\{[^}]*\}/g, "\\w*")}$`))
    .filter((pattern) => !pattern.test("any_name"));
}

/** The folder or file under promises/ that declares the promise type or body. */
function homeOf(owner) {
  const name = owner.replace("body ", "");
  const declares = new RegExp(`define(?:Body|PromiseType)\\(\\{\\s*name: "${name}"`);
  return sources.find(({ text }) => declares.test(text))?.path.match(/^promises\/\w+/)?.[0];
}

/** Many names have several owners, so a reading counts only near the owner. */
function readersOf(owner) {
  const control = /^body (\w+) control$/.exec(owner)?.[1];
  if (control) {
    return sources.filter(({ path, text }) =>
      !path.startsWith("controls/") &&
      (CONTROL_READERS[control]?.test(path) || text.includes(`${control}Control`) ||
        text.includes(`controls.get("${control}")`))
    );
  }
  const home = owner === EVERY_PROMISE ? undefined : homeOf(owner);
  const elsewhere = {
    "promises/server": "programs/server",
    "promises/knowledge": "programs/knowledge",
    "promises/reports": "peers",
    "promises/vars": "evaluator",
  }[home];
  const folders = home ? [home, elsewhere ?? home] : ["evaluator", "promises", "programs/agent"];
  return sources.filter(({ path }) => folders.some((folder) => path.startsWith(folder)));
}

function isRead({ owner, name }) {
  return readersOf(owner).some(({ words, patterns }) =>
    words.has(name) || patterns.some((one) => one.test(name))
  );
}

const nameOf = ({ owner, name }) => `${name} in ${owner}`;
const attributes = allAttributes(LANGUAGE);

Deno.test("attributes: each is read by the code, or marked as ignored", () => {
  assert.ok(attributes.length > 500);
  assert.deepEqual(
    attributes.filter((one) => one.kind.ignored === undefined && !isRead(one)).map(nameOf),
    [],
  );
});

Deno.test("attributes: none that is marked as ignored is read", () => {
  assert.deepEqual(attributes.filter((one) => one.kind.ignored !== undefined && isRead(one)).map(nameOf), []);
});

const POLICY = `bundle agent main {
  files: "$DIR/copy" copy_from => mac;
  packages: no_such_class:: "vim" additional_packages => { "nano" };
}
body copy_from mac { source => "$DIR/source"; findertype => "MacOSX"; encrypt => "true"; }
body copy_from plain { findertype => "MacOSX"; encrypt => "false"; }
body agent control { report_class_log => "true"; }
body server control { hostnamekeys => "true"; }
`;

Deno.test("cf-promises: notes each ignored attribute with its places, and still passes", async () => {
  using scratch = new Scratch();
  const file = scratch.policy(POLICY);
  const { code, output } = await scratch.cli(cfPromises, "--warn", "error", "-f", file);
  assert.equal(code, 0, output);
  const notes = [...output.matchAll(/:(\d+):\d+: note: '(\w+)' has no effect: .+ \[ignored-attribute\]/g)];
  assert.deepEqual(notes.map(([, line, name]) => `${line} ${name}`), [
    "3 additional_packages",
    "5 findertype",
    "6 encrypt",
    "7 report_class_log",
  ]);
  assert.ok(output.includes(`also at ${file}:6\n`), output);
});

Deno.test("cf-agent: says nothing of ignored attributes", () => {
  using scratch = new Scratch();
  scratch.write("source", "text");
  assert.equal(scratch.run(POLICY, { level: "notice" }).output, "");
  assert.equal(scratch.read("copy"), "text");
});
