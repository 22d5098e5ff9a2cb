/**
 * Runs the examples of the README and the docs. A fence's first line says what is checked:
 *
 *   cf3            The policy validates without a warning. `cf3 invalid` must not, and `cf3 fragment` is left alone.
 *   output         It is what the policy before it prints.
 *   console        The commands after `$ ` run as an ordinary user in /home/you, and print what follows them.
 *   … file=NAME    The block is saved under that name, for the commands that follow.
 *   sh             It is not run, but its flags, make targets and deno tasks exist.
 *
 * In what is printed, `...` stands for any text.
 */
import assert from "node:assert/strict";
import { Page, projectPages } from "./support/markdown.ts";
import {
  checkCommands,
  checkLinks,
  checkOutputs,
  checkPolicies,
  checkSession,
} from "./support/page_checks.ts";

async function check(page) {
  checkLinks(page);
  checkCommands(page);
  await checkPolicies(page);
  checkOutputs(page);
  checkSession(page);
}

for (const page of projectPages()) {
  Deno.test(`docs: the examples and links of ${page.name}`, () => check(page));
}

Deno.test("docs: each kind of wrong example is caught", async () => {
  const fence = (info, text) => `\`\`\`${info}\n${text}\n\`\`\`\n`;
  const hello = fence("cf3", 'bundle agent main { reports: "hello"; }');
  const faults = [
    [fence("cf3", 'bundle agent main { files: "/a" craete => "true"; }'), /is not clean/],
    [fence("cf3", 'bundle agent other { files: "/a" perms => missing; }'), /is not clean/],
    [hello.replace("cf3", "cf3 invalid"), /is marked invalid/],
    [hello + fence("output", "R: goodbye"), /but gives:\nR: hello/],
    [fence("console", "$ echo one; echo two\none"), /but gives/],
    [fence("console", "$ echo one; echo two\no...o"), /but gives/],
    [fence("console", "$ false"), /exits with 1/],
    [fence("sh", "cd / && sudo dist/bin/cf-agent -K --dry-fun # a comment"), /dry-fun/],
    [fence("sh", "cf-agnet"), /no such program/],
    ["Run `make everything`.", /no target/],
    ["Run `deno task everything`.", /no task/],
    ["[A page](missing.md)", /no file/],
    ["[A heading](regex.md#missing)", /no heading/],
  ];
  for (const [text, complaint] of faults) {
    await assert.rejects(check(new Page("docs/sample.md", text)), complaint);
  }
});
