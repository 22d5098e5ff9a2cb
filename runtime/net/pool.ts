/** The connections of one run: one for each server and port, kept open between promises. */
import { BlockingChannel } from "./blocking_channel.ts";
import { BlockingSocket } from "./blocking_socket.ts";
import { ServerClient } from "./client.ts";
import { ClientIdentity, type ClientSettings } from "./client_identity.ts";
import { DEFAULT_PORT, type Endpoint, formatEndpoint } from "./endpoint.ts";
import { ConnectionFailure, ConnectionTimeout } from "./errors.ts";
import { takeLine } from "./frames.ts";
import {
  agreedVersion,
  answerGreeting,
  checkWelcome,
  FILESTREAM,
  type ProtocolVersion,
  protocolVersionNamed,
} from "./hello.ts";
import { Throttle } from "./throttle.ts";

const DEFAULT_TIMEOUT_SECONDS = 30;
const DEFAULT_MAX_CONNECTIONS = 30;

export interface PoolSettings extends ClientSettings {
  /** `bindtointerface`. */
  readonly bindAddress?: string;
  /** `bwlimit`. */
  readonly bytesPerSecond?: number;
  /** `maxconnections`: beyond it, the connection that has been idle longest is closed. */
  readonly maxConnections?: number;
  /** `default_timeout` and `protocol_version`, for targets that have none. */
  readonly timeoutSeconds?: number;
  readonly protocolVersion?: string;
}

export interface Target {
  readonly host: string;
  readonly port?: Endpoint["port"];
  readonly trustKey?: boolean;
  readonly forceIpv4?: boolean;
  readonly timeoutSeconds?: number;
  /** A `protocol_version`, as policy spells it. */
  readonly protocolVersion?: string;
}

interface Slot {
  readonly client: ServerClient;
  /** The latest promise's wishes, which a reconnection follows. */
  target: Target;
  /** Kept so that a server that is down costs the run one time-out only. */
  unreachable?: string;
}

export class ConnectionPool implements Disposable {
  /** In order of last use. */
  readonly #slots = new Map<string, Slot>();
  readonly #identity: ClientIdentity;
  readonly #throttle: Throttle;

  constructor(private readonly settings: PoolSettings) {
    this.#identity = new ClientIdentity(settings);
    this.#throttle = new Throttle(settings.bytesPerSecond);
  }

  /** A connected client. Throws `ConnectionFailure`, or another `Failure` when this host has no usable key. */
  connect(target: Target): ServerClient {
    const endpoint = { host: target.host, port: target.port || DEFAULT_PORT };
    const name = formatEndpoint(endpoint);
    const id = target.forceIpv4 ? `${name} over IPv4` : name;
    const slot: Slot = this.#slots.get(id) ??
      { target, client: new ServerClient(name, () => this.#dial(endpoint, slot)) };
    if (this.#versionFor(target) !== this.#versionFor(slot.target)) slot.client.close();
    slot.target = target;
    this.#slots.delete(id);
    this.#slots.set(id, slot);
    slot.client.connect().socket.timeoutSeconds = this.#timeoutFor(target);
    return slot.client;
  }

  close(): void {
    for (const { client } of this.#slots.values()) client.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #timeoutFor(target: Target): number {
    return target.timeoutSeconds || this.settings.timeoutSeconds || DEFAULT_TIMEOUT_SECONDS;
  }

  #versionFor(target: Target): ProtocolVersion {
    return protocolVersionNamed(target.protocolVersion ?? this.settings.protocolVersion);
  }

  #dial(endpoint: Endpoint, slot: Slot): BlockingChannel {
    if (slot.unreachable) throw new ConnectionFailure(`${slot.unreachable} (earlier in this run)`);
    const open = [...this.#slots.values()].filter(({ client }) => client.isConnected);
    if (open.length >= (this.settings.maxConnections ?? DEFAULT_MAX_CONNECTIONS)) open[0]?.client.close();
    const channel = this.#reach(endpoint, slot);
    try {
      this.#introduce(channel, slot);
      return channel;
    } catch (error) {
      channel.close();
      throw error;
    }
  }

  #reach(endpoint: Endpoint, slot: Slot): BlockingChannel {
    const session = this.#identity.startSession();
    try {
      const socket = BlockingSocket.connect(endpoint, {
        timeoutSeconds: this.#timeoutFor(slot.target),
        ipv4Only: slot.target.forceIpv4,
        bindAddress: this.settings.bindAddress,
      });
      return new BlockingChannel(socket, session, this.#throttle);
    } catch (error) {
      session.dispose();
      if (error instanceof ConnectionFailure) slot.unreachable = error.message;
      throw error;
    }
  }

  #introduce(channel: BlockingChannel, slot: Slot): void {
    const { trustKey = false } = slot.target;
    const { peerAddress } = channel.socket;
    try {
      const key = channel.shakeHands();
      this.#identity.checkServer(key, peerAddress, () => trustKey);
      const greeting = channel.read(takeLine);
      const wish = this.#versionFor(slot.target);
      channel.queueText(answerGreeting(greeting, wish, this.settings.user));
      channel.carriesDeltas = agreedVersion(greeting, wish) >= FILESTREAM;
      checkWelcome(channel.tryRead(takeLine));
      this.settings.onContact?.(key.digest, peerAddress);
    } catch (error) {
      if (error instanceof ConnectionTimeout) slot.unreachable = error.message;
      throw error;
    }
  }
}
