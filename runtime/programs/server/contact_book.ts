import { Failure } from "../../base/errors.ts";
import type { Host } from "../../host/host.ts";
import type { Log } from "../../output/log.ts";
import { openState } from "../../session/session.ts";
import { type AuditEntry, recordAudit } from "../../state/audit.ts";
import { type Contact, expirePeers, recordContacts } from "../../state/last_seen.ts";
import type { State } from "../../state/state.ts";
import type { Client } from "./client.ts";
import type { ServerPolicy } from "./policy.ts";

const GATHER_MILLISECONDS = 50;
/** Closing the database waits for the disk, but an agent may have set a damaged file aside and begun another. */
const REOPEN_SECONDS = 60;

/** Records welcomed clients. Those that come close together share one transaction. */
export class ContactBook implements Disposable {
  readonly #contacts: Contact[] = [];
  readonly #audit: AuditEntry[] = [];
  readonly #state: State;
  #openedAt = 0;
  #expirySeconds = Infinity;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly host: Host, private readonly log: Log) {
    this.#state = openState(host, log);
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
    if (this.#timer !== undefined) this.#write();
    this.#state.close();
  }

  #write(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const [contacts, audit, now] = [this.#contacts.splice(0), this.#audit.splice(0), this.host.now()];
    if (Math.abs(now - this.#openedAt) > REOPEN_SECONDS) {
      this.#state.close();
      this.#openedAt = now;
    }
    try {
      recordContacts(this.#state, contacts);
      recordAudit(this.#state, audit);
      expirePeers(this.#state, now - this.#expirySeconds);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.log.warning(`${contacts.length} contacts were not recorded. ${error.message}`);
    }
  }
}
