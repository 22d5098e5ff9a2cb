/** Listens, and decides who gets one of the `maxconnections` places. */
import { Failure, messageOf } from "../../base/errors.ts";
import { pause } from "../../host/daemon.ts";
import { environmentSetting } from "../../host/directories.ts";
import { AsyncChannel, socketFailure } from "../../net/async_channel.ts";
import { formatEndpoint, plainAddress } from "../../net/endpoint.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { Throttle } from "../../net/throttle.ts";
import { TlsContext } from "../../net/tls.ts";
import { Connection, objectionTo, type Owner, type Patience } from "./connection.ts";
import type { ListenAddress, ServerPolicy } from "./policy.ts";
import { logAbout, type Services } from "./conversation.ts";

const PATIENCE: Patience = { firstByteSeconds: 30, greetingSeconds: 300, silenceSeconds: 600 };
const DEFAULT_BACKLOG = 2048;
/** How long a client that has spoken may take over its greeting before a newcomer can have its place. */
const SLOW_GREETING_MILLISECONDS = 2000;
/** After this long, a connection no longer keeps out another from its address. */
const LONGEST_CLAIM_MILLISECONDS = 2 * 3600_000;
/** A client that hangs up and calls again may be accepted before its hanging up is noticed. */
const HANG_UP_GRACE_SECONDS = 0.5;
/** These concern one client, which has hung up in the queue, so the next need not wait. */
const GONE_BEFORE_ACCEPTED = [
  Deno.errors.NotConnected,
  Deno.errors.ConnectionAborted,
  Deno.errors.ConnectionReset,
];

function bind({ address, port }: ListenAddress): Deno.TcpListener {
  const tcpBacklog = Number(environmentSetting("CF_SERVERD_LISTEN_QUEUE_SIZE")) || DEFAULT_BACKLOG;
  let failure: unknown;
  // The second is for hosts without IPv6.
  for (const hostname of address === undefined ? ["::", "0.0.0.0"] : [address]) {
    try {
      return Deno.listen({ hostname, port, tcpBacklog });
    } catch (error) {
      failure = error;
    }
  }
  throw new Failure(
    `Cannot listen on ${formatEndpoint({ host: address ?? "*", port })}: ${socketFailure(failure).message}`,
  );
}

/** Whether `work` ends within the time. */
async function endsWithin(seconds: number, work: Promise<unknown>): Promise<boolean> {
  const ended = new AbortController();
  work.then(() => ended.abort());
  return !await pause(seconds, ended.signal);
}

export class Server implements Owner {
  #policy: ServerPolicy;
  #tls: TlsContext;
  #listener: Deno.TcpListener | undefined;
  #accepting: Promise<void> | undefined;
  /** Oldest first. */
  readonly #connections = new Set<Connection>();
  readonly #throttle = new Throttle();

  /** Starts listening. Throws `Failure` when the key, the TLS settings or the address cannot be used. */
  constructor(policy: ServerPolicy, readonly services: Services, readonly patience = PATIENCE) {
    this.#tls = new TlsContext(services.keys.ownKey(), policy.tls);
    this.#policy = policy;
    this.#throttle.bytesPerSecond = policy.bytesPerSecond;
    this.#open(policy.listenOn);
  }

  get policy(): ServerPolicy {
    return this.#policy;
  }

  /** Open connections follow it from their next request. On `Failure`, the old policy stays. */
  async adopt(policy: ServerPolicy): Promise<void> {
    const tls = new TlsContext(this.services.keys.ownKey(), policy.tls);
    const [before, after] = [this.#policy.listenOn, policy.listenOn];
    if (before?.address !== after?.address || before?.port !== after?.port) {
      await this.#close();
      try {
        this.#open(after);
      } catch (error) {
        this.#open(before);
        throw error;
      }
    }
    this.#tls = tls;
    this.#policy = policy;
    this.#throttle.bytesPerSecond = policy.bytesPerSecond;
    this.services.accounts.forget();
  }

  /** Stops listening, and gives replies under way that long to finish. */
  async stop(graceSeconds: number): Promise<void> {
    await this.#close();
    const connections = [...this.#connections];
    for (const connection of connections) connection.windDown();
    await endsWithin(graceSeconds, Promise.all(connections.map(({ finished }) => finished)));
    for (const { channel } of this.#connections) {
      channel.abort(new ConnectionFailure("the server is stopping"));
    }
  }

  /** Stops listening, and gives clients that long to hang up by themselves. */
  async drain(seconds: number): Promise<void> {
    await this.#close();
    await endsWithin(seconds, Promise.all([...this.#connections].map(({ finished }) => finished)));
  }

  async becomesOnly(connection: Connection): Promise<boolean> {
    const others = [...this.#connections]
      .filter(({ address, acceptedAt }) =>
        address === connection.address && acceptedAt < connection.acceptedAt &&
        acceptedAt > connection.acceptedAt - LONGEST_CLAIM_MILLISECONDS
      );
    if (others.length !== 1) return others.length === 0;
    return await endsWithin(HANG_UP_GRACE_SECONDS, others[0].finished);
  }

  #open(address: ListenAddress | undefined): void {
    if (address) this.#accepting = this.#acceptAll(this.#listener = bind(address));
  }

  /** The port is free only once the pending `accept` has ended. */
  async #close(): Promise<void> {
    this.#listener?.close();
    this.#listener = undefined;
    await this.#accepting;
  }

  async #acceptAll(listener: Deno.TcpListener): Promise<void> {
    while (this.#listener === listener) {
      try {
        this.#admit(await listener.accept());
      } catch (error) {
        if (this.#listener !== listener) return;
        if (GONE_BEFORE_ACCEPTED.some((type) => error instanceof type)) continue;
        // Such as too many open files, which passes as clients leave.
        this.services.log.error(`Cannot accept a connection: ${messageOf(error)}`);
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
    }
  }

  #admit(socket: Deno.TcpConn): void {
    const { policy, services: { log } } = this;
    const address = plainAddress(socket.remoteAddr.hostname);
    logAbout(log, policy.logConnections ? "notice" : "verbose", address, "Accepting connection");
    const objection = policy.needsName === "to connect" ? undefined : objectionTo({ address }, policy);
    if (objection || !this.#makeRoom()) {
      socket.close();
      const reason = objection ?? `all ${policy.maxConnections} places of maxconnections are taken`;
      return logAbout(log, objection ? "info" : "warning", address, `Closing: ${reason}`);
    }
    const channel = new AsyncChannel(socket, this.#tls.startSession("server"), this.#throttle);
    const connection = new Connection(channel, address, this);
    this.#connections.add(connection);
    connection.finished.then(() => this.#connections.delete(connection));
  }

  /** When all places are taken, one that has said nothing, or dawdles over its greeting, must give up its own. */
  #makeRoom(): boolean {
    if (this.#connections.size < this.policy.maxConnections) return true;
    const slowSince = performance.now() - SLOW_GREETING_MILLISECONDS;
    const idler = this.#connections.values().find(({ phase, channel, acceptedAt }) =>
      phase === "greeting" && (!channel.hasHeard || acceptedAt < slowSince)
    );
    if (!idler) return false;
    idler.channel.abort(new ConnectionFailure("its place is needed, and it has not finished its greeting"));
    return this.#connections.delete(idler);
  }
}
