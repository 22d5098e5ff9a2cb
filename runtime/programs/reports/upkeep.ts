/** Forgetting on request. */
import { Failure } from "../../base/errors.ts";
import { didYouMean } from "../../base/suggest.ts";
import { counted } from "../../output/page.ts";
import { peerExpirySeconds } from "../../peers/servers.ts";
import { expirePeers, listPeers } from "../../state/last_seen.ts";
import { forgetObservable, listObservables, listReadings } from "../../state/observations.ts";
import type { Reporter } from "./reporter.ts";

export function purgePeers({ context, state, now }: Reporter): void {
  const before = listPeers(state).length;
  expirePeers(state, now - peerExpirySeconds(context, true));
  context.log.info(`Forgot ${counted(before - listPeers(state).length, "record")} of silent peers`);
}

/** Erases nothing unless it knows all the names. */
export function eraseHistory({ context, state, now }: Reporter, names: readonly string[]): void {
  const known = [...listObservables(state), ...listReadings(state, now)].map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, known);
    throw new Failure(`There is no history of '${unknown}' to erase${hint ? `; ${hint}` : ""}`);
  }
  for (const name of names) forgetObservable(state, name);
  context.log.info(`Erased the history of ${names.join(", ")}`);
}
