/** From an accepted socket to a client whose key is trusted. */
import type { AsyncChannel } from "../../net/async_channel.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { takeLine } from "../../net/frames.ts";
import { checkClientVersion, FILESTREAM, SERVER_GREETING, userInIdentity } from "../../net/hello.ts";
import type { PublicKey } from "../../net/keys.ts";
import type { Client, Host } from "./client.ts";
import { logAbout, type Services } from "./conversation.ts";

async function readLine(channel: AsyncChannel): Promise<string> {
  const line = await channel.read(takeLine);
  if (line === undefined) {
    throw new ConnectionFailure("the client hung up; it may not trust this server's key");
  }
  return line;
}

async function checkTrust(client: Client, key: PublicKey, { keys, keeper, log }: Services): Promise<void> {
  const { user, address } = client;
  if (keys.holds(user, key)) return;
  const verdict = await keeper.judgeKey(client, key.toPem());
  if (verdict === "untrusted") {
    const refusal =
      `TRUST FAILED: the key ${key.digest} is unknown for '${user}', and trustkeysfrom does not match`;
    logAbout(log, "notice", address, refusal);
    throw new ConnectionFailure("its key is not trusted");
  }
  if (verdict === "new") logAbout(log, "notice", address, `Trusting new key: ${key.digest}`);
}

/** Throws `ConnectionFailure` for anyone else. The caller sends the welcome. */
export async function identifyClient(
  channel: AsyncChannel,
  host: Host,
  services: Services,
): Promise<Client> {
  const key = await channel.shakeHands();
  channel.queueText(SERVER_GREETING);
  channel.carriesDeltas = checkClientVersion(await readLine(channel)) >= FILESTREAM;
  const client = { ...host, digest: key.digest, user: userInIdentity(await readLine(channel)) };
  await checkTrust(client, key, services);
  return client;
}
