/** Runs the built cf-agent as a user other than root, whose home is a scratch folder. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { asOrdinaryUser } from "./packaging.ts";
import { Scratch } from "./scratch.ts";
import { shell } from "./tools.ts";

const DIST = fileURLToPath(new URL("../../dist", import.meta.url));
const NOBODY = 65534;

export class OrdinaryUser extends Scratch {
  work = this.path(".cfagent");
  /** Apart from the home, since the checkout may be in a folder that only its owner can enter. */
  #installation = new Scratch();

  constructor() {
    super();
    shell(
      this.#installation.dir,
      `cp -al '${DIST}/.' . || { rm -rf ./*; cp -a '${DIST}/.' .; }; chmod 755 .`,
    );
  }

  /** Everything in the home becomes the user's first. */
  async agent(policy, ...flags) {
    const file = this.write("policy.cf", policy.replaceAll("$DIR", this.dir));
    const identity = Deno.uid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    if (identity.uid) shell(this.dir, `chown -hR ${NOBODY}:${NOBODY} .`);
    const { code, stdout, stderr } = await new Deno.Command(this.#installation.path("bin/cf-agent"), {
      args: ["-f", file, ...flags],
      cwd: this.dir,
      clearEnv: true,
      env: { HOME: this.dir, PATH: "/usr/bin:/bin" },
      ...identity,
    }).output();
    const output = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
    assert.doesNotMatch(output, /Internal fault|NotCapable|\n +at /);
    return { code, output, reports: [...output.matchAll(/^R: (.*)$/gm)].map((match) => match[1]) };
  }

  /** Runs a script in the home, with the programs on the path, and gives all that it prints. */
  shell(script) {
    return asOrdinaryUser(this.dir, `umask 022; PATH=${this.#installation.path("bin")}:$PATH\n${script}`);
  }

  [Symbol.dispose]() {
    this.#installation[Symbol.dispose]();
    super[Symbol.dispose]();
  }
}
