/** What this host knows of others. All but `hostsseen` need CFEngine Enterprise, and answer as 3.21 does without it. */
import { Failure } from "../base/errors.ts";
import { defineFunction } from "../evaluator/function_definition.ts";
import { nameOf } from "../host/resolver.ts";
import { flag, integer, oneOf, RANGES, text } from "../language/kinds.ts";
import { rememberedPeers } from "../peers/peer_reports.ts";
import type { PeerRecord } from "../state/last_seen.ts";

const handle = text("The handle of the value.", { range: RANGES.identifier });
const server = text("The server's name or address.", { range: RANGES.anything });
const encrypt = flag("Whether to encrypt.");

/** Each peer's latest record, in either direction. */
function latestContacts(records: readonly PeerRecord[]): PeerRecord[] {
  return [...Map.groupBy(records, ({ digest }) => digest).values()]
    .map((both) => both.reduce((latest, record) => record.seenAt > latest.seenAt ? record : latest));
}

const HOST_FIELD = oneOf(["name", "address", "hostkey"], "What to give for each host.");

export const PEER_FUNCTIONS = {
  hostsseen: defineFunction({
    doc:
      "The peers that were, or were not, in contact with this host within some hours. No result while none ever was.",
    category: "communication",
    params: [
      integer("How many hours to look back."),
      oneOf(["lastseen", "notseen"], "Whether to list the peers seen within that time, or the others."),
      oneOf(["name", "address", "hostkey"], "What to give for each peer."),
    ],
    returns: "slist",
    effects: "reads-host",
    run([hours, selection, field], context) {
      const horizon = context.host.now() - hours * 3600;
      const records = rememberedPeers(context);
      if (records.length === 0) return undefined;
      const fields = latestContacts(records)
        .filter(({ seenAt }) => (seenAt >= horizon) === (selection === "lastseen"))
        .map(({ address, digest }) =>
          field === "hostkey" ? digest : field === "name" && nameOf(address) || address
        );
      return [...new Set(fields)];
    },
  }),
  remotescalar: defineFunction({
    doc: "The empty string. Only CFEngine Enterprise fetches a literal from a server.",
    category: "communication",
    params: [handle, server, encrypt],
    returns: "string",
    effects: "none",
    cached: true,
    run: () => "",
  }),
  hubknowledge: defineFunction({
    doc: "The empty string. Only CFEngine Enterprise fetches a value from the hub.",
    category: "communication",
    params: [handle],
    returns: "string",
    effects: "none",
    cached: true,
    run: () => "",
  }),
  remoteclassesmatching: defineFunction({
    doc: "True, and defines no class. Only CFEngine Enterprise fetches classes from a server.",
    category: "communication",
    params: [
      text("A regex of class names.", { range: RANGES.anything }),
      server,
      encrypt,
      text("A prefix for the classes.", { range: RANGES.identifier }),
    ],
    returns: "context",
    effects: "none",
    run: () => true,
  }),
  hostswithclass: defineFunction({
    doc: "Fails. Only a hub of CFEngine Enterprise knows the classes of other hosts.",
    category: "communication",
    params: [
      text("The class.", { range: "[a-zA-Z0-9_]+" }),
      HOST_FIELD,
    ],
    returns: "slist",
    effects: "none",
    run() {
      throw new Failure("Host class counting is only available in CFEngine Enterprise");
    },
  }),
  hostswithgroup: defineFunction({
    since: "3.27",
    doc: "Fails. Only a hub of CFEngine Enterprise knows groups of hosts.",
    category: "communication",
    params: [text("The group.", { range: "[a-zA-Z0-9_]+" }), HOST_FIELD],
    returns: "slist",
    effects: "none",
    run() {
      throw new Failure("Host groups are only available in CFEngine Enterprise");
    },
  }),
};
