import { onDemand } from "../base/on_demand.ts";
import { ifAnswered, openAccounts } from "./accounts.ts";

/** The account that this process runs as, under which its key is known to servers. */
export function currentUserName(): string {
  const uid = Deno.uid() ?? 0;
  return uid === 0
    ? "root"
    : onDemand(ifAnswered)(() => onDemand(openAccounts)().userById(uid))?.name ?? `${uid}`;
}
