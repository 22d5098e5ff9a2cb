/** What reports promises say about this host's peers. */
import type { HostContext } from "../evaluator/host_context.ts";
import { ctime } from "../host/calendar.ts";
import { nameOf } from "../host/resolver.ts";
import { compileRegex } from "../../wasm-core/regex.ts";
import type { Attrs } from "../language/schema.ts";
import { intermittency, listPeers, type PeerRecord } from "../state/last_seen.ts";
import type { PEER_REPORT_ATTRIBUTES } from "./peer_attributes.ts";
import { peerExpirySeconds } from "./servers.ts";

const HOUR = 3600;

/** The last-seen records that have not expired. */
export function rememberedPeers(context: HostContext): PeerRecord[] {
  const oldest = context.host.now() - peerExpirySeconds(context);
  return listPeers(context.state).filter(({ seenAt }) => seenAt >= oldest);
}

function isOverdue({ seenAt, meanGap, gapVariance }: PeerRecord, hours: number, now: number): boolean {
  // A peer that was seen once has no habit to break.
  if (hours === 0) return meanGap > 0 && now - seenAt > meanGap + 2 * Math.sqrt(gapVariance);
  return now - seenAt > hours * HOUR;
}

function findings(peer: PeerRecord, attrs: Attrs<typeof PEER_REPORT_ATTRIBUTES>, now: number): string[] {
  const found: string[] = [];
  const hours = (seconds: number) => (seconds / HOUR).toFixed(2);
  if (attrs.lastseen !== undefined && isOverdue(peer, attrs.lastseen, now)) {
    found.push(
      `was last seen ${ctime(new Date(peer.seenAt * 1000))}, ${hours(now - peer.seenAt)} hours ago; ` +
        `its usual gap is ${hours(peer.meanGap)} +/- ${hours(Math.sqrt(peer.gapVariance))} hours`,
    );
  }
  const entropy = attrs.intermittency === undefined ? 0 : intermittency(peer, now);
  if (entropy > (attrs.intermittency ?? 0)) {
    found.push(`is intermittent: ${entropy.toFixed(2)} on a scale of 0 to 1`);
  }
  return found;
}

export function peerReport(context: HostContext, attrs: Attrs<typeof PEER_REPORT_ATTRIBUTES>): string[] {
  const wanted = attrs.friend_pattern === undefined ? undefined : compileRegex(attrs.friend_pattern);
  return rememberedPeers(context).flatMap((peer) => {
    const found = findings(peer, attrs, context.host.now());
    const name = (found.length > 0 && nameOf(peer.address)) || peer.address;
    if (wanted && !wanted.matches(peer.address) && !wanted.matches(name)) return [];
    return found.map((finding) => `Peer ${name} (${peer.address}, ${peer.direction}) ${finding}`);
  });
}
