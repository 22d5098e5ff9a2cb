/** Runs policies/examples as it is shipped, with the built programs, in a disposable copy of the machine. */
import assert from "node:assert/strict";
import { isolatedTest } from "./isolated.ts";
import { MOCK_SYSTEMCTL } from "./library_cases.ts";
import { PROJECT } from "./packaging.ts";
import { Scratch } from "./scratch.ts";
import { shell } from "./tools.ts";

export const EXAMPLES = `${PROJECT}/dist/share/troth/policies/examples`;
const [KEPT, REPAIRED] = [0, 2];

export class Example extends Scratch {
  constructor(public file) {
    super();
  }

  /** Runs a script that stops at its first failure, and gives what it prints without the last newline. */
  shell(script) {
    const setup = `set -e; umask 022; export LC_ALL=C PATH='${PROJECT}/dist/bin':$PATH`;
    return shell(this.dir, `${setup} CFENGINE_TEST_OVERRIDE_WORKDIR='${this.work}'\n${script}`).trimEnd();
  }

  /** Puts a script in the place of a program. It runs in the scratch folder. */
  mock(path, script) {
    this.shell(`rm -f ${path}`);
    Deno.writeTextFileSync(path, `#!/bin/sh\ncd ${this.dir}\n${script}\n`, { mode: 0o755 });
  }

  agent(flags = "") {
    const command = `cf-agent -K -D systemd,debian --detailed-exitcodes -f '${this.file}' ${flags}`;
    const [, output, status] = /^(.*?)(\d+)$/s.exec(this.shell(`${command} && echo 0 || echo $?`));
    return { output, status: Number(status) };
  }

  assertKept() {
    const { output, status } = this.agent("-I");
    assert.deepEqual([output.replace(/^R: .*\n/gm, ""), status], ["", KEPT]);
  }

  /** Gives what the script `look` prints after a repair. Neither a dry run nor a second run may change that. */
  converge(look) {
    const seen = () => this.shell(`set +e; ${look}; :`);
    const before = seen();
    this.agent("--dry-run");
    assert.equal(seen(), before, "the dry run changed something");
    const { output, status } = this.agent();
    assert.equal(status, REPAIRED, output);
    assert.doesNotMatch(output, /error:|warning:/);
    const after = seen();
    this.assertKept();
    assert.equal(seen(), after, "the second run changed something");
    return after;
  }
}

/** What systemctl is told to do is listed in the file `log`. */
export function exampleTest(module, name, claim, body) {
  isolatedTest(module, `example ${name}: ${claim}`, async () => {
    using example = new Example(`${EXAMPLES}/${name}`);
    example.shell(`${MOCK_SYSTEMCTL}; : > log`);
    await body(example);
  });
}
