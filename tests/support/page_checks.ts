/** The checks of a page's examples. Each throws, naming the place, at the first that is wrong. */
import assert from "node:assert/strict";
import { encodeText } from "../../runtime/base/bytes.ts";
import { dirname, resolvePath } from "../../runtime/base/paths.ts";
import { Arguments } from "../../runtime/cli/arguments.ts";
import { program as cfPromises } from "../../runtime/cli/cf-promises.ts";
import { describePrograms } from "../../runtime/packaging/programs.ts";
import { ifPresent } from "../../runtime/packaging/tree.ts";
import { Page } from "./markdown.ts";
import { OrdinaryUser } from "./ordinary_user.ts";
import { PROJECT } from "./packaging.ts";
import { installLibrary } from "./library_cases.ts";
import { Scratch } from "./scratch.ts";

const SHOWN_HOME = "/home/you";
const PROGRAMS = new Map((await describePrograms()).map((program) => [program.name, program]));

/** In `shown`, a line of `...` stands for any lines, and `...` within a line for any text. The formatter drops indentation. */
function assertShown(output, shown, place) {
  const tidy = (text) => `${text.replace(/^ +|[ \t]+$/gm, "").trimEnd()}\n`;
  const pattern = tidy(shown).split(/(^\.\.\.\n|\.\.\.)/m)
    .map((part) => ({ "...\n": "(?:.*\n)*", "...": ".*" })[part] ?? RegExp.escape(part)).join("");
  assert.ok(
    new RegExp(`^${pattern}$`).test(tidy(output)),
    `${place} shows:\n${shown}\nbut gives:\n${output}`,
  );
}

export async function checkPolicies({ blocks }) {
  for (const { language, marks, text, place } of blocks) {
    if (language !== "cf3" || marks.fragment) continue;
    using scratch = new Scratch();
    installLibrary(scratch);
    // Only a full check finds a missing body, and it needs a bundle to start from.
    const start = /\bbundlesequence\b|\bbundle agent (?:main|__main__)\b/.test(text)
      ? ""
      : "bundle agent main {}";
    const file = scratch.policy(text + start);
    const { code, output } = await scratch.cli(cfPromises, "--full-check", "--eval-functions=no", "-f", file);
    if (marks.invalid) assert.notEqual(code, 0, `${place} is marked invalid, and is valid`);
    else assert.ok(code === 0 && output === "", `${place} is not clean:\n${output}`);
  }
}

/** An `output` block shows what cf-agent prints for the policy before it, or cf-promises if that is invalid. */
export function checkOutputs({ blocks }) {
  for (const [index, { language, text, place }] of blocks.entries()) {
    if (language !== "output") continue;
    const policy = blocks[index - 1];
    assert.equal(policy?.language, "cf3", `${place} follows no policy`);
    using user = new OrdinaryUser();
    user.write("example.cf", encodeText(policy.text));
    const output = user.shell(`${policy.marks.invalid ? "cf-promises" : "cf-agent"} -f ./example.cf || true`);
    assertShown(output.replaceAll(user.dir, SHOWN_HOME), text, place);
  }
}

function stepsOf({ language, marks, text, place }) {
  if (marks.file) {
    return [{ command: `cat > ${marks.file} <<'END_OF_FILE'\n${text}END_OF_FILE`, shown: "", place }];
  }
  if (language !== "console") return [];
  assert.match(text, /^\$ /, `${place} does not start with a command`);
  return [...text.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)]
    .map(([, command, shown]) => ({ command, shown, place: `${place}: ${command}` }));
}

/** The `console` blocks of a page are one session in one shell. A block marked `file=NAME` is saved on the way. */
export function checkSession({ blocks }) {
  const steps = blocks.flatMap(stepsOf);
  if (steps.length === 0) return;
  using user = new OrdinaryUser();
  const script = steps.map(({ command }) =>
    `${command}\nstatus=$?; printf '\\036%s\\036' $status; (exit $status)`
  );
  const printed = user.shell(`set +e; exec </dev/null\n${script.join("\n")}\ntrue`);
  const parts = printed.replaceAll(user.dir, SHOWN_HOME).split("\x1e");
  for (const [index, { shown, place }] of steps.entries()) {
    const [output = "", status] = parts.slice(2 * index);
    assertShown(output, shown, place);
    const failureIsShown = shown !== "" || steps[index + 1]?.command.includes("$?");
    assert.ok(status === "0" || failureIsShown, `${place} exits with ${status}`);
  }
}

/** The words of each simple command, from the name of its program. */
function commandsIn(script) {
  const words = script.replaceAll("\\\n", " ").match(/(?:"[^"]*"|'[^']*'|[^\s"';|&])+|[\n;|&]/g) ?? [];
  return words.join("\0").split(/(?:^|\0)[\n;|&](?=\0|$)/).map((command) =>
    command.replace(/(?:^|\0)(?:#|\d?>|<).*/s, "").split("\0").filter(Boolean)
  ).map((command) => command.slice(command.findIndex((word) => !/^(?:sudo|\w+=.*)$/.test(word))));
}

function checkCommand([path = "", ...words], isWhole) {
  const name = path.replace(/^.*\//, "");
  const read = (file) => Deno.readTextFileSync(`${PROJECT}/${file}`);
  if (name === "make") {
    for (const target of words.filter((word) => /^[a-z]+$/.test(word))) {
      assert.ok(read("Makefile").includes(`\n${target}:`), `no target '${target}'`);
    }
  } else if (name === "deno" && words[0] === "task" && /^[a-z]/.test(words[1] ?? "")) {
    assert.ok(words[1] in JSON.parse(read("deno.json")).tasks, `no task '${words[1]}'`);
    if (PROGRAMS.has(words[1])) checkCommand(words.slice(1), isWhole);
  } else if (PROGRAMS.has(name)) {
    const { flags, stopAtOperand } = PROGRAMS.get(name);
    // Prose may name a flag and leave out its value.
    new Arguments(flags, isWhole ? words : [...words, "VALUE"], stopAtOperand);
  } else assert.ok(!isWhole || !name.startsWith("cf-"), "no such program");
}

/** The flags, make targets and deno tasks in `sh` blocks and in prose exist. */
export function checkCommands({ name, blocks, inlineCode }) {
  const scripts = [
    ...blocks.filter(({ language }) => language === "sh").map((block) => ({ ...block, isWhole: true })),
    ...inlineCode.map((text) => ({ text, place: name, isWhole: false })),
  ];
  for (const { text, place, isWhole } of scripts) {
    for (const command of commandsIn(text)) {
      try {
        checkCommand(command, isWhole);
      } catch (error) {
        assert.fail(`${place}: ${command.join(" ")}: ${error.message}`);
      }
    }
  }
}

export function checkLinks(page) {
  for (const link of page.links.filter((link) => !/^\w+:/.test(link))) {
    const [path, anchor] = link.split("#");
    const name = resolvePath(dirname(`/${page.name}`), path).slice(1);
    assert.ok(ifPresent(() => Deno.statSync(`${PROJECT}/${name}`)), `${page.name}: ${link} leads to no file`);
    if (!anchor) continue;
    const { anchors } = path === "" ? page : new Page(name);
    assert.ok(anchors.includes(anchor), `${page.name}: ${link} leads to no heading`);
  }
}
