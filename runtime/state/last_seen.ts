/** When each peer was last in contact, and how regularly. Bookkeeping only: trust never depends on it. */
import type { StateAccess, StateReader, StateWriter } from "./access.ts";

export const DEFAULT_EXPIRY_SECONDS = 7 * 86400;
export const SLOT_SECONDS = 300;
const SLOTS_PER_WEEK = 2016;
const HOURS_PER_WEEK = 168;
const NEW_GAP_WEIGHT = 0.3;

export interface Contact {
  /** The peer's key, such as `MD5=0fb8…`. */
  readonly digest: string;
  /** "incoming" when the peer called this host. */
  readonly direction: "incoming" | "outgoing";
  readonly address: string;
  /** Seconds since the epoch. */
  readonly seenAt: number;
}

export interface PeerRecord extends Contact {
  /** Of the seconds between contacts. */
  readonly meanGap: number;
  readonly gapVariance: number;
  /** A bit for each five minutes of the week up to `seenAt`: whether there was contact. */
  readonly week: Uint8Array;
}

const SELECT = `SELECT digest, direction, address, seen_at AS seenAt, mean_gap AS meanGap,
  gap_variance AS gapVariance, week FROM last_seen`;

function slotAt(time: number): number {
  return Math.floor(time / SLOT_SECONDS);
}

function markSlot(week: Uint8Array, slot: number, seen: boolean): void {
  const bit = slot % SLOTS_PER_WEEK;
  week[bit >> 3] = week[bit >> 3] & ~(1 << (bit & 7)) | Number(seen) << (bit & 7);
}

function wasSeenIn({ week, seenAt }: PeerRecord, slot: number): boolean {
  const bit = slot % SLOTS_PER_WEEK;
  const slotsAgo = slotAt(seenAt) - slot;
  return slotsAgo >= 0 && slotsAgo < SLOTS_PER_WEEK && (week[bit >> 3] >> (bit & 7) & 1) === 1;
}

function updated(old: PeerRecord | undefined, contact: Contact): PeerRecord {
  const week = old?.week ?? new Uint8Array(SLOTS_PER_WEEK / 8);
  const slot = slotAt(contact.seenAt);
  const firstSilent = Math.max(slotAt(old?.seenAt ?? contact.seenAt) + 1, slot - SLOTS_PER_WEEK);
  for (let silent = firstSilent; silent < slot; silent++) markSlot(week, silent, false);
  markSlot(week, slot, true);
  if (!old) return { ...contact, week, meanGap: 0, gapVariance: 0 };
  const gap = Math.max(0, contact.seenAt - old.seenAt);
  const blend = (latest: number, past: number) => NEW_GAP_WEIGHT * latest + (1 - NEW_GAP_WEIGHT) * past;
  const meanGap = blend(gap, old.meanGap);
  return { ...contact, week, meanGap, gapVariance: blend((gap - meanGap) ** 2, old.gapVariance) };
}

function storePeer(state: StateWriter, peer: PeerRecord): void {
  const { digest, direction, address, seenAt, meanGap, gapVariance, week } = peer;
  const values = [digest, direction, address, seenAt, meanGap, gapVariance, week];
  state.run("INSERT OR REPLACE INTO last_seen VALUES (?, ?, ?, ?, ?, ?, ?)", ...values);
}

/** For a peer of whose week only the last contact is known. */
export function restorePeer(state: StateWriter, peer: Omit<PeerRecord, "week">): void {
  storePeer(state, { ...peer, week: updated(undefined, peer).week });
}

export function recordContacts(state: StateAccess, contacts: readonly Contact[]): void {
  state.transaction(() => {
    for (const contact of contacts) {
      const key = [contact.digest, contact.direction];
      const old = state.get<PeerRecord>(`${SELECT} WHERE digest = ? AND direction = ?`, ...key);
      storePeer(state, updated(old, contact));
    }
  });
}

/** Forgets the peers that have been silent since before `oldest`. */
export function expirePeers(state: StateAccess, oldest: number): void {
  if (state.get("SELECT 1 FROM last_seen WHERE seen_at < ?", oldest)) {
    state.run("DELETE FROM last_seen WHERE seen_at < ?", oldest);
  }
}

/** A record for each peer and direction. */
export function listPeers(state: StateReader): PeerRecord[] {
  return state.all<PeerRecord>(`${SELECT} ORDER BY digest, direction`);
}

/** The key that was last seen at an address. */
export function digestAt(state: StateReader, address: string): string | undefined {
  return state.get<PeerRecord>(`${SELECT} WHERE address = ? ORDER BY seen_at DESC`, address)?.digest;
}

export function forgetPeer(state: StateWriter, digest: string): void {
  state.run("DELETE FROM last_seen WHERE digest = ?", digest);
}

/** For each five minutes of the week up to `now`, oldest first: how many seconds the peer had been silent. */
export function weeklySilences(peer: PeerRecord, now: number): number[] {
  let silence = 0;
  return Array.from({ length: SLOTS_PER_WEEK }, (_, index) => {
    const seen = wasSeenIn(peer, slotAt(now) - SLOTS_PER_WEEK + 1 + index);
    return silence = seen ? 0 : silence + SLOT_SECONDS;
  });
}

/** The entropy of the week's silences: 0 for a peer that is heard every hour, near 1 for one heard once. */
export function intermittency(peer: PeerRecord, now: number): number {
  const hours = Map.groupBy(
    weeklySilences(peer, now),
    (s) => Math.min(Math.floor(s / 3600), HOURS_PER_WEEK - 1),
  );
  const shares = [...hours.values()].map((slots) => slots.length / SLOTS_PER_WEEK);
  return shares.reduce((sum, share) => sum - share * Math.log(share), 0) / Math.log(HOURS_PER_WEEK);
}
