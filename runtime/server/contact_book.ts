import { Failure } from "../base/errors.ts";
import type { Host } from "../host/host.ts";
import type { Log } from "../output/log.ts";
import { type AuditEntry, recordAudit } from "../state/audit.ts";
import { type Contact, expirePeers, recordContacts } from "../state/last_seen.ts";
import { openState } from "../session/session.ts";
import type { Client } from "./client.ts";
import type { ServerPolicy } from "./policy.ts";

const GATHER_MILLISECONDS = 250;

/** Records welcomed clients. Those that come close together share one transaction. */
export class ContactBook implements Disposable {
  #pending: Contact[] = [];
  #audit: AuditEntry[] = [];
  #policy: ServerPolicy | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly host: Host, private readonly log: Log) {}

  add({ digest, address, user }: Client, policy: ServerPolicy): void {
    const at = this.host.now();
    this.#pending.push({ digest, address, direction: "incoming", seenAt: at });
    if (policy.auditing) {
      this.#audit.push({
        at,
        operation: `connection from ${user}@${address}`,
        outcome: "kept",
        comment: digest,
      });
    }
    this.#policy = policy;
    this.#timer ??= setTimeout(() => this.#write(), GATHER_MILLISECONDS);
  }

  [Symbol.dispose](): void {
    this.#write();
  }

  #write(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const contacts = this.#pending.splice(0);
    if (contacts.length === 0 || !this.#policy) return;
    // Opened each time, since an agent may have set a damaged file aside and begun a new one.
    const state = openState(this.host, this.log);
    try {
      recordContacts(state, contacts);
      recordAudit(state, this.#audit.splice(0));
      expirePeers(state, this.host.now() - this.#policy.peerExpirySeconds);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.log.warning(`${contacts.length} contacts were not recorded. ${error.message}`);
    } finally {
      state.close();
    }
  }
}
