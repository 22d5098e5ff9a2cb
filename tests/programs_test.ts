/** What every program offers, whatever its job. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { manPage } from "../runtime/cli/help.ts";
import { withStandardFlags } from "../runtime/cli/program.ts";
import { bashCompletion, fishCompletion, zshCompletion } from "../runtime/packaging/completion.ts";
import { permissionsOf } from "../runtime/packaging/permissions.ts";
import { loadPrograms, programNames } from "../runtime/packaging/programs.ts";
import { PROJECT } from "./support/packaging.ts";
import { Scratch } from "./support/scratch.ts";
import { shell, toolTest } from "./support/tools.ts";

const programs = await loadPrograms();
const described = programs.map(withStandardFlags);

for (const [index, program] of programs.entries()) {
  const { name, summary, flags } = described[index];

  Deno.test(`${name}: has a help, a version and a task, and suggests the nearest flag`, async () => {
    using scratch = new Scratch();
    assert.equal(name, programNames()[index]);
    assert.match(shell(PROJECT, `dist/bin/${name} --version`), /^CFEngine Core 3\.21\.0 \(Troth [\d.]+\)\n$/);
    const help = await scratch.cli(program, "--help");
    assert.equal(help.code, 0);
    assert.ok(help.output.startsWith(`Usage: ${name} `) && help.output.includes(summary));
    assert.match(summary, /^[A-Z]\w+s .*\.$/, "a summary says what the program does");
    const letters = Object.values(flags).flatMap((flag) => flag.short ?? []);
    assert.deepEqual(letters, [...new Set(letters)]);
    for (const [flag, { doc }] of Object.entries(flags)) {
      assert.ok(doc.length > 8 && help.output.includes(`--${flag}`) && help.output.includes(doc), flag);
      const mistyped = `--${flag.slice(0, 2)}Q${flag.slice(2)}`;
      assert.deepEqual(await scratch.cli(program, mistyped), {
        code: 1,
        output:
          `${name}: error: unknown option '${mistyped}'; did you mean '--${flag}'?\nTry '${name} --help'.\n`,
      });
    }
    const { tasks } = JSON.parse(Deno.readTextFileSync(`${PROJECT}/deno.json`));
    assert.deepEqual(tasks[name], {
      dependencies: ["wasm"],
      command: `troth=$PWD && cd "$INIT_CWD" && deno run ${
        permissionsOf(name)
      } "$troth/runtime/cli/${name}.ts"`,
    });
  });
}

toolTest("groff", "each man page is set without a warning, and names every flag", () => {
  using scratch = new Scratch();
  for (const program of described) {
    scratch.write("page", manPage(program));
    assert.equal(shell(scratch.dir, "groff -man -ww -z -Tascii page"), "");
    const text = shell(scratch.dir, "groff -man -Tascii -P-cbou page");
    for (const flag of Object.keys(program.flags)) assert.ok(text.includes(`--${flag}`), flag);
  }
});

/** Each is a line as typed so far, and all that a shell should offer for it. */
const COMPLETIONS = [
  ["cf-agent --dry", ["--dry-run"]],
  ["cf-agent -K --show-evaluated-", ["--show-evaluated-classes", "--show-evaluated-vars"]],
  ["cf-agent --skip-db-check=y", ["yes"]],
  ["cf-agent -f si", ["site.cf", "sites"]],
  ["cf-agent --workdir si", ["sites"]],
  ["cf-agent -D si", []],
  ["cf-agent si", ["site.cf", "sites"]],
  ["cf-secret d", ["decrypt"]],
  ["cf-secret decrypt si", ["site.cf", "sites"]],
];

/** `script` is given the line in $LINE, and prints the offers, one on each line. */
function checkCompletion(write, command, script) {
  using scratch = new Scratch();
  for (const program of described) scratch.write(`completions/_${program.name}`, write(program));
  scratch.write("site.cf", "");
  scratch.write("sites/a.cf", "");
  scratch.write("try", script);
  for (const [line, expected] of COMPLETIONS) {
    const offers = shell(scratch.dir, `HOME=$PWD LINE='${line}' ${command} try`).split(/\r?\n/).filter(
      Boolean,
    );
    const words = offers.map((offer) => offer.replace(/\t.*|\/\t.*|[/=]$/, "").replace(/^--.*=/, ""));
    assert.deepEqual([...new Set(words)].sort(), expected, line);
  }
}

toolTest("bash", "bash completes flags, their values and operands", () =>
  checkCompletion(
    bashCompletion,
    "bash",
    `for file in completions/*; do . "$file"; done
    read -ra COMP_WORDS <<<"\${LINE//=/ = }"
    COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))
    compopt() { COMPREPLY=($(compgen -o "$2" -- "\${COMP_WORDS[-1]}")); }
    $(complete -p "$COMP_WORDS" | cut -d ' ' -f 3)
    printf '%s\\n' "\${COMPREPLY[@]}"`,
  ));

toolTest(
  "fish",
  "fish completes flags, their values and operands",
  () => checkCompletion(fishCompletion, "fish --no-config", "cat completions/* | source; complete -C $LINE"),
);

// zsh completes only in a terminal, so one is opened, and what the completion adds is written down.
const zshTest = existsSync("/dev/ptmx")
  ? toolTest
  : (_, name, fn) => Deno.test.ignore(`${name} (skipped: no terminals)`, fn);
zshTest("zsh", "zsh completes flags, their values and operands", () =>
  checkCompletion(
    zshCompletion,
    "timeout 60 zsh -f",
    `cat >setup <<'END'
fpath=($PWD/completions $fpath)
autoload compinit && compinit -u
compadd() {
  (( \${@[(I)-[ODA]]} )) || { local -a found; builtin compadd -O found "$@"; print -rl -- $found >>offers; }
  builtin compadd "$@"
}
offer() { zle complete-word; kill -KILL $$; }
zle -N offer && bindkey '^I' offer && print RE''ADY
END
    : >offers
    zmodload zsh/zpty && zpty terminal zsh -f -i
    zpty -w terminal source setup && zpty -r terminal said '*READY*'
    zpty -wn terminal "$LINE"$'\\t' && zpty -r terminal >/dev/null
    cat offers`,
  ));
