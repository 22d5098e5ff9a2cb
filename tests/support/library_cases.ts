/** Cases that call the standard library. A case is data, so that CFEngine's agent can run it too. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { CFENGINE_BIN } from "./fleet.ts";
import { isolatedTest } from "./isolated.ts";
import { Scratch } from "./scratch.ts";
import { shell } from "./tools.ts";

export const POLICIES = fileURLToPath(new URL("../../policies", import.meta.url));

export interface LibraryCase {
  name: string;
  /** A shell script that sets the scene, in the scratch folder. */
  before?: string;
  /** The inside of `bundle agent main`, and further blocks. */
  main: string;
  more?: string;
  define?: string[];
  /**
   * A shell script, which finds the log in the file `output`. The reports, then what this prints, must be
   * `shows`; indentation does not count.
   */
  look?: string;
  shows: string;
  /** It runs commands or fails on purpose, so it is run once, and not checked to converge. */
  once?: boolean;
  /** It needs root, or changes the machine. */
  isolated?: boolean;
  /** Why CFEngine's agent gives another result. */
  differs?: string;
}

/** Copied, since a checkout may be writable by its group, and such policy is refused. */
export function installLibrary(scratch) {
  shell(
    scratch.dir,
    `mkdir -p work/inputs; cp -r '${POLICIES}/lib' '${POLICIES}/modules' work/inputs; chmod -R go-w work`,
  );
}

export function withLibrary(scratch, policy) {
  installLibrary(scratch);
  return `body file control { inputs => { "$(sys.libdir)/stdlib.cf" }; }\n${policy}`;
}

export function policyOf({ main, more = "" }) {
  return `bundle agent main { ${main} }\n${more}`;
}

function byTroth(scratch, policy, { once, define }) {
  const run = (mode) => scratch.run(policy, { define, mode });
  if (once) return run("repair");
  // An edit that starts from an empty file is redone in memory each time, and is not saved.
  const saved = ({ changes }) => changes.filter(({ kind }) => !kind.endsWith("-lines"));
  const [predicted, first, second] = ["predict", "repair", "repair"].map(run);
  assert.doesNotMatch(first.output + second.output, /error:/);
  assert.deepEqual(predicted.changes, first.changes, `the dry run predicted otherwise:\n${predicted.output}`);
  assert.deepEqual(saved(second), [], `repaired again:\n${second.output}`);
  return first;
}

export function byCfengine(scratch, policy, { once, define }) {
  const command = `CFENGINE_TEST_OVERRIDE_WORKDIR='${scratch.work}' '${CFENGINE_BIN}/cf-agent' -KI ` +
    `-f '${scratch.policy(policy)}' ${define ? `-D ${define}` : ""}`;
  Deno.symlinkSync(CFENGINE_BIN, `${scratch.work}/bin`);
  const output = shell(scratch.dir, command);
  if (!once) assert.doesNotMatch(output + shell(scratch.dir, command), /error:/);
  return { output, reports: [...output.matchAll(/^R: (.*)$/gm)].map((match) => match[1]) };
}

const trimmed = (text) => text.split("\n").map((line) => line.trim()).filter(Boolean).join("\n");

export function checkCase(item: LibraryCase, agent = byTroth, addLibrary = withLibrary) {
  using scratch = new Scratch();
  shell(scratch.dir, `set -e; umask 022; chmod 755 .; ${item.before ?? ""}`);
  const { reports, output } = agent(scratch, addLibrary(scratch, policyOf(item)), item);
  if (item.look?.includes("output")) scratch.write("output", output);
  const seen = shell(scratch.dir, `export LC_ALL=C; ${item.look ?? ":"}; :`);
  const shown = trimmed([...reports, seen].join("\n").replaceAll(scratch.dir, "$DIR"));
  assert.equal(shown, trimmed(item.shows), `${item.name} shows:\n${shown}\nafter:\n${output}`);
}

/** On some overlays a file is not on its folder's device, and then CFEngine's `xdev` passes over every file. */
function cfengineCanSearch() {
  using scratch = new Scratch();
  return Deno.statSync(scratch.write("file", "")).dev === Deno.statSync(scratch.dir).dev;
}

/** A test for each case, and another with CFEngine's agent where TROTH_CFENGINE_BIN names its folder. */
export function testCases(module: ImportMeta, cases: LibraryCase[]) {
  for (const item of cases) {
    const test = item.isolated ? isolatedTest.bind(null, module) : Deno.test;
    test(`library: ${item.name}`, () => checkCase(item));
    if (CFENGINE_BIN && !item.differs && (item.isolated || cfengineCanSearch())) {
      test(`under CFEngine: ${item.name}`, () => checkCase(item, byCfengine));
    }
  }
}

/** Shell for an isolated test: a systemctl that keeps units as files in the current folder, and lists changes in `log`. */
export const MOCK_SYSTEMCTL = String.raw`{ printf '#!/bin/sh\ncd %s\n' "$PWD"; cat <<'END'
for word; do case $word in -*) ;; *) : ${"$"}{verb:=$word}; unit=$word;; esac; done
case $verb in
  show) [ -e $unit.active ] && echo ActiveState=active || echo ActiveState=inactive
    [ -e $unit.enabled ] && echo UnitFileState=enabled || echo UnitFileState=disabled; echo LoadState=loaded; exit;;
  start|restart) touch $unit.active;;
  stop) rm $unit.active;;
  enable) touch $unit.enabled;;
  disable) rm $unit.enabled;;
esac
echo $verb $unit >> log
END
} > /usr/bin/systemctl; chmod +x /usr/bin/systemctl`;
