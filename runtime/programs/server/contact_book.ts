import { Failure } from "../../base/errors.ts";
import type { Host } from "../../host/host.ts";
import type { Log } from "../../output/log.ts";
import { openState } from "../../session/session.ts";
import { type AuditEntry, recordAudit } from "../../state/audit.ts";
import { type Contact, expirePeers, recordContacts } from "../../state/last_seen.ts";
import { type State, StateBusy } from "../../state/state.ts";
import type { Client } from "./client.ts";
import type { ServerPolicy } from "./policy.ts";

const GATHER_MILLISECONDS = 50;
/** Closing the database waits for the disk, but an agent may have set a damaged file aside and begun another. */
const REOPEN_SECONDS = 60;
/** The keeper answers nobody while it waits for another writer, so it rather comes back later. */
const BUSY_WAIT_MILLISECONDS = 10;
const RETRY_MILLISECONDS = 500;
const LAST_WAIT_MILLISECONDS = 3000;
const MOST_WAITING_CONTACTS = 50_000;

/** Records welcomed clients. Those that come close together share one transaction. */
export class ContactBook implements Disposable {
  readonly #contacts: Contact[] = [];
  readonly #audit: AuditEntry[] = [];
  #state: State;
  #openedAt = 0;
  #expirySeconds = Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly host: Host, private readonly log: Log) {
    this.#state = openState(host, log, BUSY_WAIT_MILLISECONDS);
  }

  add({ digest, address, user }: Client, policy: ServerPolicy): void {
    const at = this.host.now();
    this.#contacts.push({ digest, address, direction: "incoming", seenAt: at });
    if (policy.auditing) {
      this.#audit.push({
        at,
        operation: `connection from ${user}@${address}`,
        outcome: "kept",
        comment: digest,
      });
    }
    this.#expirySeconds = policy.peerExpirySeconds;
    this.#timer ??= setTimeout(() => this.#write(), GATHER_MILLISECONDS);
  }

  [Symbol.dispose](): void {
    if (this.#timer !== undefined) {
      this.#state.close();
      this.#state = openState(this.host, this.log, LAST_WAIT_MILLISECONDS);
      this.#write({ mayRetry: false });
    }
    this.#state.close();
  }

  #write({ mayRetry = this.#contacts.length < MOST_WAITING_CONTACTS } = {}): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const now = this.host.now();
    if (Math.abs(now - this.#openedAt) > REOPEN_SECONDS) {
      this.#state.close();
      this.#openedAt = now;
    }
    try {
      this.#state.transaction(() => {
        recordContacts(this.#state, this.#contacts);
        recordAudit(this.#state, this.#audit);
        expirePeers(this.#state, now - this.#expirySeconds);
      });
    } catch (error) {
      if (error instanceof StateBusy && mayRetry) {
        this.#timer = setTimeout(() => this.#write(), RETRY_MILLISECONDS);
        return;
      }
      if (!(error instanceof Failure)) throw error;
      this.log.warning(`${this.#contacts.length} contacts were not recorded. ${error.message}`);
    }
    this.#contacts.length = this.#audit.length = 0;
  }
}
