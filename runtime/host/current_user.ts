import { openAccounts } from "./accounts.ts";

/** The account that this process runs as, under which its key is known to servers. */
export function currentUserName(): string {
  const uid = Deno.uid() ?? 0;
  return uid === 0 ? "root" : openAccounts().userById(uid)?.name ?? `${uid}`;
}
