/** One connection, from its acceptance to its end. */
import { encodeText } from "../../base/bytes.ts";
import { Failure, messageOf } from "../../base/errors.ts";
import type { AsyncChannel } from "../../net/async_channel.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { takeFrame } from "../../net/frames.ts";
import { welcome } from "../../net/hello.ts";
import type { Host } from "./client.ts";
import { dispatch } from "./dispatch.ts";
import { identifyClient } from "./greeting.ts";

import type { ServerPolicy } from "./policy.ts";
import { Conversation, logAbout, type Services } from "./conversation.ts";

export interface Patience {
  /** For the client's first byte. */
  readonly firstByteSeconds: number;
  /** For the handshake and the hello together, which a crowd of newcomers makes slow. */
  readonly greetingSeconds: number;
  /** For any one read or write after that. */
  readonly silenceSeconds: number;
}

/** The server, as its connections see it. */
export interface Owner {
  readonly policy: ServerPolicy;
  readonly services: Services;
  readonly patience: Patience;
  /** Settles once the address has no older connection, or after a moment; true in the first case. */
  becomesOnly(connection: Connection): Promise<boolean>;
}

/** Why the policy turns a host away before TLS, if it does. */
export function objectionTo(host: Host, { hosts }: ServerPolicy): string | undefined {
  if (hosts.allowConnects?.matches(host) === false) return "the host is not in allowconnects";
  return hosts.denyConnects.matches(host) ? "the host is in denyconnects" : undefined;
}

export class Connection {
  readonly acceptedAt = performance.now();
  /** "idle" is between requests, with every reply sent. */
  phase: "greeting" | "idle" | "answering" = "greeting";
  #lastRequest = false;
  readonly finished: Promise<void>;

  constructor(readonly channel: AsyncChannel, readonly address: string, private readonly owner: Owner) {
    this.finished = this.#serve().catch((error) => this.#report(error)).finally(() => channel.close());
  }

  /** Ends the connection as soon as that cuts no reply short. */
  windDown(): void {
    this.#lastRequest = true;
    if (this.phase !== "answering") this.channel.abort(new ConnectionFailure("the server is stopping"));
  }

  async #serve(): Promise<void> {
    const { channel, owner } = this;
    const { policy, services, patience } = owner;
    channel.limitDuration(patience.firstByteSeconds);
    const host = await this.#named({ address: this.address }, policy);
    if (!policy.hosts.allowAllConnects.matches(host) && !await owner.becomesOnly(this)) {
      throw new ConnectionFailure("the host has a connection already, and is not in allowallconnects");
    }
    // A load balancer's health check ends here.
    if (!await channel.waitForPeer()) return;
    channel.limitDuration(patience.greetingSeconds);
    const client = await identifyClient(channel, host, services);
    const conversation = new Conversation(channel, client, policy, services);
    conversation.log(
      policy.logConnections ? "notice" : "verbose",
      `Welcoming '${client.user}' with key ${client.digest}`,
    );
    // The client need not wait for this.
    services.keeper.recordContact(client).catch((error) => this.#report(error));
    channel.queueText(welcome(client.user));
    channel.limitSilence(patience.silenceSeconds);
    try {
      await this.#answerRequests(conversation);
    } finally {
      conversation.finder.release();
    }
  }

  async #answerRequests(conversation: Conversation): Promise<void> {
    this.phase = "answering";
    while (!this.#lastRequest) {
      const payload = takeFrame(this.channel.received) ?? await this.#waitForRequest(conversation);
      if (payload === undefined) return;
      if (conversation.policy !== this.owner.policy) {
        conversation.policy = this.owner.policy;
        conversation.client = await this.#named(conversation.client, conversation.policy);
      }
      await dispatch(conversation, payload);
      if (conversation.shouldPause) await conversation.pause();
    }
  }

  /** Sends the replies that have gathered first. Undefined when there will be no more requests. */
  async #waitForRequest({ finder }: Conversation): Promise<string | undefined> {
    finder.release();
    await this.channel.flush();
    if (this.#lastRequest) return undefined;
    this.phase = "idle";
    const payload = await this.channel.read(takeFrame);
    this.phase = "answering";
    return payload;
  }

  /** The host with its name, if the policy needs that. Throws when the policy lets it have no connection. */
  async #named<Known extends Host>(known: Known, policy: ServerPolicy): Promise<Known> {
    const found = policy.needsName && await this.owner.services.lookUpName(known.address);
    const waived = found && !found.confirmed && policy.hosts.skipVerify.matches(known);
    const host = found ? { ...known, name: waived ? { ...found, confirmed: true, waived } : found } : known;
    const objection = objectionTo(host, policy);
    if (objection) throw new ConnectionFailure(objection);
    return host;
  }

  #report(error: unknown): void {
    const { log } = this.owner.services;
    if (error instanceof ConnectionFailure) logAbout(log, "info", this.address, `Closing: ${error.message}`);
    else if (error instanceof Failure) logAbout(log, "error", this.address, error.message);
    else logAbout(log, "error", this.address, `Internal fault: ${encodeText(messageOf(error))}`);
  }
}
