/** From an accepted socket to a client whose key is trusted. */
import type { AsyncChannel } from "../../net/async_channel.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { takeLine } from "../../net/frames.ts";
import { checkClientVersion, FILESTREAM, SERVER_GREETING, userInIdentity } from "../../net/hello.ts";
import type { PublicKey } from "../../net/keys.ts";
import type { Client, Host } from "./client.ts";
import type { ServerPolicy } from "./policy.ts";
import { logAbout, type Services } from "./conversation.ts";

async function readLine(channel: AsyncChannel): Promise<string> {
  const line = await channel.read(takeLine);
  if (line === undefined) {
    throw new ConnectionFailure("the client hung up; it may not trust this server's key");
  }
  return line;
}

function checkTrust(client: Client, key: PublicKey, policy: ServerPolicy, { keys, log }: Services): void {
  const { user, address, name } = client;
  if (keys.isTrusted(user, key, address)) return;
  if (policy.hostnameKeys && name && keys.isTrusted(user, key, name.text)) return;
  if (policy.hosts.dynamicAddresses.matches(client)) {
    if (keys.oldNames(user).some((oldName) => keys.isTrusted(user, key, oldName))) return;
  }
  if (!policy.hosts.trustKeysFrom.matches(name?.waived ? { address } : client)) {
    const refusal =
      `TRUST FAILED: the key ${key.digest} is unknown for '${user}', and trustkeysfrom does not match`;
    logAbout(log, "notice", address, refusal);
    throw new ConnectionFailure("its key is not trusted");
  }
  keys.trust(user, key);
  logAbout(log, "notice", address, `Trusting new key: ${key.digest}`);
}

/** Throws `ConnectionFailure` for anyone else. The caller sends the welcome. */
export async function identifyClient(
  channel: AsyncChannel,
  host: Host,
  policy: ServerPolicy,
  services: Services,
): Promise<Client> {
  const key = await channel.shakeHands();
  channel.queueText(SERVER_GREETING);
  channel.carriesDeltas = checkClientVersion(await readLine(channel)) >= FILESTREAM;
  const client = { ...host, digest: key.digest, user: userInIdentity(await readLine(channel)) };
  checkTrust(client, key, policy, services);
  return client;
}
