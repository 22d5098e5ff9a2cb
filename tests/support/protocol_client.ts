/** A server in the test's own process, and a client that sends whatever the test tells it to. */
import assert from "node:assert/strict";
import { fromBytes } from "../../runtime/base/bytes.ts";
import { workDirectories } from "../../runtime/host/directories.ts";
import { openHost } from "../../runtime/host/host.ts";
import { AsyncChannel } from "../../runtime/net/async_channel.ts";
import { ConnectionFailure } from "../../runtime/net/errors.ts";
import { takeFrame, takeLine } from "../../runtime/net/frames.ts";
import { END, isBad } from "../../runtime/net/replies.ts";
import { TlsContext } from "../../runtime/net/tls.ts";
import { lookUpName } from "../../runtime/programs/server/host_names.ts";
import { Keeper } from "../../runtime/programs/server/keeper.ts";
import { parseServerPolicy } from "../../runtime/programs/server/policy.ts";
import { Server } from "../../runtime/programs/server/server.ts";
import { freePort, keyNamed, Machine, serverPolicy } from "./fleet.ts";
import { capturingLog } from "./scratch.ts";

const contexts = new Map();

export class ProtocolClient {
  constructor(socket, key) {
    if (!contexts.has(key)) contexts.set(key, new TlsContext(key));
    this.channel = new AsyncChannel(socket, contexts.get(key).startSession("client"));
    this.channel.limitSilence(300);
  }

  /** Undefined when the server hangs up instead of welcoming it. */
  static async greet(port, { user = "root", key = "client", version = 3 } = {}) {
    const client = new ProtocolClient(await Deno.connect({ hostname: "127.0.0.1", port }), keyNamed(key));
    const welcome = await client.orHangUp(async () => {
      await client.channel.shakeHands();
      await client.channel.read(takeLine);
      client.channel.queueText(`CFE_v${version} test\nIDENTITY USERNAME=${user}\n`);
      return await client.channel.read(takeLine);
    });
    if (welcome?.startsWith("OK WELCOME")) return client;
    await client.channel.close();
  }

  async orHangUp(work) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof ConnectionFailure) || /no answer within/.test(error.message)) throw error;
    }
  }

  /** Undefined once the server has hung up. */
  frame() {
    return this.orHangUp(() => this.channel.read(takeFrame));
  }

  ask(...payloads) {
    for (const payload of payloads) this.channel.queueFrame(payload);
    return this.frame();
  }

  bytes(count) {
    return this.channel.read((queue) => queue.length >= count ? fromBytes(queue.take(count)) : undefined);
  }

  /** The fields of the reply, with the link's target last; undefined when refused. */
  async stat(path, time = Math.floor(Date.now() / 1000)) {
    const reply = await this.ask(`SYNCH ${time} STAT ${path}`);
    return isBad(reply)
      ? undefined
      : [...reply.split(" ").slice(1).map(Number), (await this.frame()).slice(3)];
  }

  /** The content of a file of one line; undefined when refused. */
  async get(path) {
    this.channel.queueFrame(`GET 2048 ${path}`);
    const isFrame = await this.channel.read((queue) =>
      queue.length < 2 ? undefined : fromBytes(queue.peek(2)) === "t "
    );
    if (!isFrame) return await this.channel.read(takeLine);
    assert.ok(isBad(await this.frame()));
  }

  /** All that the server says to an EXEC. */
  async run(options, ...selection) {
    let said = "";
    for (
      let next = await this.ask(`EXEC ${options}`, ...selection, END);
      next !== `${END}\0`;
      next = await this.frame()
    ) {
      assert.ok(next !== undefined, `hung up after: ${said}`);
      said += next;
    }
    return said;
  }
}

/** Use it as `await using hub = new Hub()`. */
export class Hub extends Machine {
  port = freePort();
  log = capturingLog("info");
  persistentClasses = [];
  #open = [];

  constructor(options = {}) {
    super("server");
    this.host = openHost(workDirectories(this.work));
    this.options = options;
  }

  /** Starts to serve this policy, or goes over to it. */
  start(promises, control) {
    this.policy(serverPolicy(this.port, promises, control));
    const { host, log, keys, options: { compatibility, patience } } = this;
    this.keeper ??= new Keeper({ host, log, compatibility, commandEnvironment: {} });
    const { json } = this.keeper.loadPolicy();
    assert.ok(json, log.text);
    this.keeper.putPolicyInForce();
    const policy = parseServerPolicy(json);
    const keeper = new Proxy({}, {
      get: (_, duty) => (...args) =>
        Promise.try(() => duty === "persistentClasses" ? this.persistentClasses : this.keeper[duty](...args)),
    });
    const services = { ...host, keys, log, keeper, lookUpName: this.options.lookUpName ?? lookUpName };
    if (this.server) this.adopted = this.server.adopt(policy);
    else this.server = new Server(policy, services, patience);
    return this;
  }

  async connect(options) {
    const client = await ProtocolClient.greet(this.port, options);
    if (client) this.#open.push(() => client.channel.close());
    return client;
  }

  /** A bare TCP connection, and a promise of its end. */
  async knock(text = "") {
    const socket = await Deno.connect({ hostname: "127.0.0.1", port: this.port });
    if (text) await socket.write(new TextEncoder().encode(text));
    const closed = socket.readable.pipeTo(new WritableStream()).catch(() => {});
    this.#open.push(() => closed);
    return { closed };
  }

  async [Symbol.asyncDispose]() {
    await this.server?.stop(1);
    await Promise.all(this.#open.map((close) => close()));
    this.keeper?.[Symbol.dispose]();
    this[Symbol.dispose]();
    assert.doesNotMatch(this.log.text, /Internal fault/);
  }
}
