/** Servers and clients on loopback: Troth's, and CFEngine's own where TROTH_CFENGINE_BIN names their folder. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { fromBytes, toBytes } from "../../runtime/base/bytes.ts";
import { openFileSystem } from "../../runtime/host/files/open.ts";
import { KeyStore } from "../../runtime/net/key_store.ts";
import { PrivateKey } from "../../runtime/net/keys.ts";
import { Scratch } from "./scratch.ts";

export const CFENGINE_BIN = Deno.env.get("TROTH_CFENGINE_BIN");

/** The variable that names the programs of each implementation but Troth. "cfengine" is 3.21. */
const VARIABLES = {
  "cfengine": "TROTH_CFENGINE_BIN",
  "cfengine 3.24": "TROTH_CFENGINE_3_24_BIN",
  "cfengine 3.27": "TROTH_CFENGINE_3_27_BIN",
};

/** A test that needs the programs of these implementations. */
export function testWith(implementations, name, body) {
  const unset = implementations.flatMap((one) => VARIABLES[one] ?? []).find((variable) =>
    !Deno.env.get(variable)
  );
  if (unset) Deno.test.ignore(`${name} (skipped: ${unset} is not set)`, body);
  else Deno.test(name, body);
}

export function cfengineTest(name, body) {
  testWith(["cfengine"], name, body);
}

const keys = new Map();

/** Made once for each name, since that takes a while. */
export function keyNamed(name) {
  return keys.get(name) ?? keys.set(name, PrivateKey.generate(2048)).get(name);
}

export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Asks the kernel, since a trial connection would take one of the server's places. */
export function isListening(port) {
  const hex = port.toString(16).toUpperCase().padStart(4, "0");
  return Deno.readTextFileSync("/proc/net/tcp").includes(`:${hex} 00000000:0000 0A`);
}

/** Polls until `condition` gives something truthy. */
export async function eventually(condition, describe = () => "") {
  for (const deadline = Date.now() + 60_000; !await condition();) {
    assert.ok(Date.now() < deadline, `gave up on ${condition}\n${describe()}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

/** A server policy that takes loopback clients on trust. Later settings in `control` win. */
export function serverPolicy(port, promises, control = "") {
  const defaults = {
    port: `"${port}"`,
    bindtointerface: '"127.0.0.1"',
    allowallconnects: '{ "127.0.0.0/8" }',
    trustkeysfrom: '{ "127.0.0.0/8" }',
  };
  const settings = Object.entries(defaults).filter(([name]) => !control.includes(`${name} =>`))
    .map(([name, value]) => `${name} => ${value};`);
  return `body server control { ${
    settings.join(" ")
  } ${control} }\nbundle server rules { ${promises} }\nbundle agent main {}\n`;
}

/** A scratch folder that is a host: it has a key, and runs the programs of "troth" or of a CFEngine. */
export class Machine extends Scratch {
  keys = new KeyStore(openFileSystem(), this.work);

  constructor(keyName, implementation = "troth") {
    super();
    /** The folder of its programs; without one, Troth's run from their sources. */
    this.bin = VARIABLES[implementation] && Deno.env.get(VARIABLES[implementation]);
    this.key = keyNamed(keyName);
    this.write("work/ppkeys/localhost.priv", this.key.toPem(), 0o600);
    this.write("work/ppkeys/localhost.pub", this.key.publicKey.toPem(), 0o600);
    Deno.chmodSync(this.keys.directory, 0o700);
    if (this.bin) Deno.symlinkSync(this.bin, `${this.work}/bin`);
  }

  command(program, args, options = {}) {
    const source = fileURLToPath(new URL(`../../runtime/cli/${program}.ts`, import.meta.url));
    const [path, ...first] = this.bin
      ? [`${this.bin}/${program}`]
      : [Deno.execPath(), "run", "-A", "--no-check", source];
    const env = { CFENGINE_TEST_OVERRIDE_WORKDIR: this.work };
    return new Deno.Command(path, {
      args: [...first, ...args],
      env,
      cwd: this.dir,
      stdin: "null",
      ...options,
    });
  }

  /** Runs a program to its end, in a process of its own. */
  async execute(program, ...args) {
    const { code, stdout, stderr } = await this.command(program, args).output();
    return { code, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
  }

  /** Runs a program with `input` on its standard input. */
  async executeWith(input, program, ...args) {
    const child = this.command(program, args, { stdin: "piped", stdout: "piped" }).spawn();
    await ReadableStream.from([toBytes(input)]).pipeTo(child.stdin);
    const { code, stdout } = await child.output();
    return { code, output: new TextDecoder().decode(stdout) };
  }

  /** Starts cf-serverd in a process of its own. Use it as `await using server = await machine.serve(…)`. */
  async serve(promises, control = "", ...flags) {
    const port = freePort();
    this.policy(serverPolicy(port, promises, control));
    const child = this.command("cf-serverd", ["-FI", ...flags], { stdout: "piped", stderr: "piped" }).spawn();
    const server = {
      port,
      endpoint: `127.0.0.1:${port}`,
      pid: child.pid,
      output: "",
      exited: false,
      status: child.status.finally(() => server.exited = true),
      async [Symbol.asyncDispose]() {
        if (!server.exited) child.kill();
        await Promise.all([server.status, read]);
      },
    };
    const sink = () => new WritableStream({ write: (bytes) => void (server.output += fromBytes(bytes)) });
    const read = Promise.all([child.stdout.pipeTo(sink()), child.stderr.pipeTo(sink())]);
    const failed = () => server.exited || server.output.includes("failsafe");
    await eventually(() => failed() || isListening(port)).catch(() => {});
    if (!isListening(port)) {
      await server[Symbol.asyncDispose]();
      assert.fail(`cf-serverd did not start:\n${server.output}`);
    }
    return server;
  }
}
