/** What CFEngine once had and 3.21 only warns of, so that old policy still loads. */

const REMOVED_ATTRIBUTES = new Set([
  "common.host_licenses_paid",
  "agent.track_value",
  "server.keycacheTTL",
  "hub.export_zenoss",
  "action.value_kept",
  "action.value_repaired",
  "action.value_notkept",
]);

export function isRemovedAttribute(bodyType: string, attribute: string): boolean {
  return REMOVED_ATTRIBUTES.has(`${bodyType}.${attribute}`);
}

export function isRemovedPromiseType(type: string): boolean {
  return type === "outputs";
}
