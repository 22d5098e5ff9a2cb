/** Asks one host to run its agent, and relays what it says. */
import { loadLibrary } from "../../base/libraries.ts";
import { AsyncChannel, socketFailure } from "../../net/async_channel.ts";
import type { ClientIdentity } from "../../net/client_identity.ts";
import { ConnectionFailure, ConnectionTimeout } from "../../net/errors.ts";
import { takeFrame, takeLine } from "../../net/frames.ts";
import { answerGreeting, checkWelcome, type ProtocolVersion } from "../../net/hello.ts";
import { END, isBad } from "../../net/replies.ts";
import { formatRequest } from "../../net/requests.ts";

/** An agent may work for long without a word. */
const RUN_SILENCE_SECONDS = 2 * 3600;

export interface RunRequest {
  readonly classes: readonly string[];
  readonly bundles: readonly string[];
  /** The host runs only if one of these holds there. */
  readonly selection: readonly string[];
}

export interface HailOptions {
  readonly identity: ClientIdentity;
  readonly request: RunRequest;
  readonly protocolVersion: ProtocolVersion;
  /** For connecting and greeting. */
  readonly timeoutSeconds: number;
  readonly forceIpv4: boolean;
  acceptNewKey(host: string, digest: string): boolean;
}

interface Destination {
  readonly host: string;
  readonly port: number;
}

/** The request's frames, without the end mark. */
export function requestPayloads({ classes, bundles, selection }: RunRequest): string[] {
  const option = (letter: string, names: readonly string[]) =>
    names.length > 0 ? `-${letter} ${names.join(",")}` : "";
  const options = `${option("D", classes)} ${option("b", bundles)}`.trim();
  return [formatRequest({ kind: "run", options }), ...selection.length > 0 ? [selection.join(" ")] : []];
}

async function connect(
  { host, port }: Destination,
  { forceIpv4, timeoutSeconds }: HailOptions,
): Promise<Deno.TcpConn> {
  const signal = AbortSignal.timeout(timeoutSeconds * 1000);
  try {
    const dns = forceIpv4 ? loadLibrary<typeof import("node:dns")>("node:dns").promises : undefined;
    return await Deno.connect({ hostname: (await dns?.lookup(host, 4))?.address ?? host, port, signal });
  } catch (error) {
    throw signal.aborted
      ? new ConnectionTimeout(`no answer within ${timeoutSeconds} s`)
      : socketFailure(error);
  }
}

async function introduce(
  channel: AsyncChannel,
  host: string,
  address: string,
  options: HailOptions,
): Promise<void> {
  const { identity, protocolVersion, timeoutSeconds } = options;
  channel.limitDuration(timeoutSeconds);
  const key = await channel.shakeHands();
  identity.checkServer(key, address, () => options.acceptNewKey(host, key.digest));
  // Afresh, since a person may just have been asked about the key.
  channel.limitDuration(timeoutSeconds);
  channel.queueText(
    answerGreeting(await channel.read(takeLine) ?? "", protocolVersion, identity.settings.user),
  );
  checkWelcome(await channel.read(takeLine));
  identity.settings.onContact?.(key.digest, address);
}

function shown(payload: string): string {
  const text = payload.replace(/\0+$/, "").replace(/\n$/, "");
  if (isBad(text)) return `!! ${text.slice("BAD:".length).trimStart()}`;
  return text.startsWith(">") ? `-${text}` : text;
}

/** The command's exit code; undefined when the host did not run it. Throws `Failure` when it cannot be asked. */
export async function hail(
  destination: Destination,
  options: HailOptions,
  print: (line: string) => void,
): Promise<number | undefined> {
  const session = options.identity.startSession();
  const socket = await connect(destination, options).catch((error) => {
    session.dispose();
    throw error;
  });
  const address = socket.remoteAddr.hostname;
  const channel = new AsyncChannel(socket, session);
  try {
    await introduce(channel, destination.host, address, options);
    channel.limitSilence(RUN_SILENCE_SECONDS);
    for (const payload of [...requestPayloads(options.request), END]) channel.queueFrame(payload);
    let exitCode: number | undefined;
    for (let payload; !(payload = await channel.read(takeFrame))?.startsWith(END);) {
      if (payload === undefined) throw new ConnectionFailure("the server hung up before the run's end");
      const code = /^\(exit code: (-?\d+)\)/.exec(payload)?.[1];
      if (code !== undefined) exitCode = Number(code);
      print(`${address}> ${shown(payload)}`);
    }
    return exitCode;
  } finally {
    await channel.close();
  }
}
