/** Hosts on one bridge, each with its own network, name and /var/cfengine. For the body of an `isolatedTest`. */
import assert from "node:assert/strict";
import { isAlive } from "../../runtime/host/processes/signals.ts";
import { CFENGINE_BIN, eventually } from "./fleet.ts";
import { PROJECT } from "./packaging.ts";
import { Scratch } from "./scratch.ts";
import { shell } from "./tools.ts";

export const WORK = "/var/cfengine";
const ENTER = `mount --bind "$0" ${WORK} && echo "$1" > /proc/sys/kernel/hostname && shift && exec "$@"`;

/** Its scratch folder is what its programs see as /var/cfengine. It ends with the isolation. */
class NetworkHost extends Scratch {
  constructor(name, number, implementation) {
    super();
    this.name = name;
    this.address = `10.88.0.${number}`;
    this.isTroth = implementation === "troth";
    if (!this.isTroth) Deno.symlinkSync(CFENGINE_BIN, this.path("bin"));
    shell(
      "/",
      `ip netns add ${name} && ip link add to-${name} type veth peer name eth0 netns ${name} &&
      ip link set to-${name} master fleet up && nsenter --net=/run/netns/${name} sh -ec '
      ip address add ${this.address}/24 dev eth0; ip link set eth0 up; ip link set lo up'`,
    );
  }

  async execute(program, ...args) {
    const path = `${this.isTroth ? `${PROJECT}/dist/bin` : CFENGINE_BIN}/${program}`;
    const enter = [`--net=/run/netns/${this.name}`, "unshare", "--mount", "--uts", "sh", "-c", ENTER];
    // Through a file, since a daemon may keep a pipe open.
    const transcript = Deno.makeTempFileSync();
    const { code } = await new Deno.Command("sh", {
      args: [
        "-c",
        `exec nsenter "$@" >${transcript} 2>&1`,
        "-",
        ...enter,
        this.dir,
        this.name,
        path,
        ...args,
      ],
      env: this.isTroth ? {} : { CFENGINE_TEST_OVERRIDE_WORKDIR: WORK },
      stdin: "null",
    }).spawn().status;
    return { code, output: Deno.readTextFileSync(transcript) };
  }

  /** Asserts that the program succeeds without an error, and gives its output. */
  async succeed(program, ...args) {
    const { code, output } = await this.execute(program, ...args);
    assert.ok(
      code === 0 && !/error:/.test(output),
      `${this.name}: ${program} exited with ${code}\n${output}`,
    );
    return output;
  }

  runs(daemon) {
    return this.exists(`${daemon}.pid`) && isAlive(Number(this.read(`${daemon}.pid`)));
  }

  async stop(daemon) {
    const pid = Number(this.read(`${daemon}.pid`));
    Deno.kill(pid);
    await eventually(() => !isAlive(pid));
  }

  /** Unplugged, it neither answers nor refuses. */
  setCable(isPlugged) {
    shell("/", `ip link set to-${this.name} ${isPlugged ? "master fleet" : "nomaster"}`);
    // Its peers then miss it within seconds, not after a connection's whole time-out.
    shell("/", "for net in /run/netns/*; do nsenter --net=$net ip neighbour flush all; done");
  }

  /** Makes the starter policy its masterfiles, with these promises in `main`. By default its daemons start no run. */
  publish(promises, schedule = "never") {
    const starter = (name) => Deno.readTextFileSync(`${PROJECT}/policies/masterfiles/${name}`);
    for (const name of ["failsafe.cf", "update.cf"]) this.write(`masterfiles/${name}`, starter(name));
    const policy = starter("promises.cf")
      .replace("# The promises of your site go here.", () => promises)
      .replace('splaytime => "4";', `schedule => { "${schedule}" };`);
    this.write("masterfiles/promises.cf", `${policy}\nbody agent control { ifelapsed => "0"; }\n`);
  }
}

export class Network {
  #hosts = 0;

  constructor() {
    assert.ok(Deno.env.has("TROTH_ISOLATED"), "a Network changes the machine");
    shell("/", `mkdir -p ${WORK} /run && mount -t tmpfs run /run && ip link add fleet up type bridge`);
  }

  add(name, implementation = "troth") {
    const host = new NetworkHost(name, ++this.#hosts, implementation);
    Deno.writeTextFileSync("/etc/hosts", `${host.address} ${name}\n`, { append: true });
    return host;
  }
}
