/** The lines that follow the TLS handshake: the two sides agree on a version, and the client gives its name. */
import { CFENGINE_VERSION } from "../base/version.ts";
import { ConnectionFailure } from "./errors.ts";

/** Version 1, without TLS, is never spoken. */
export type ProtocolVersion = 2 | 3 | 4;

/** From this version on, a GET is answered with a delta. */
export const FILESTREAM = 4;

export const SERVER_GREETING = `CFE_v${FILESTREAM} cf-serverd ${CFENGINE_VERSION}\n`;

/** The version for a `protocol_version` in policy. One that asks for the classic protocol gets TLS. */
export function protocolVersionNamed(name: string | undefined): ProtocolVersion {
  if (name === "3" || name === "cookie") return 3;
  return name !== undefined && ["1", "classic", "2", "tls"].includes(name) ? 2 : FILESTREAM;
}

function versionIn(greeting: string): number {
  return Number(/^CFE_v([0-9]+)/.exec(greeting)?.[1]);
}

export function agreedVersion(greeting: string, wish: ProtocolVersion): number {
  return Math.min(versionIn(greeting), wish);
}

/** The client's two lines. */
export function answerGreeting(greeting: string, wish: ProtocolVersion, user: string): string {
  const version = agreedVersion(greeting, wish);
  if (!(version >= 2)) {
    throw new ConnectionFailure("the server's greeting names no protocol version with TLS");
  }
  return `CFE_v${version} cf-agent ${CFENGINE_VERSION}\nIDENTITY USERNAME=${user}\n`;
}

export function checkWelcome(line: string | undefined): void {
  if (line?.startsWith("OK WELCOME")) return;
  throw new ConnectionFailure(
    "the server did not welcome this host; it probably does not trust this host's key",
  );
}

export function checkClientVersion(line: string): ProtocolVersion {
  const version = versionIn(line);
  if (version === 2 || version === 3 || version === 4) return version;
  throw new ConnectionFailure("the client asks for a protocol version other than 2, 3 or 4");
}

/** The user name that a client claims; empty when it gives none. */
export function userInIdentity(line: string): string {
  const [word, ...pairs] = line.split(" ");
  if (word !== "IDENTITY") throw new ConnectionFailure("the client sent no IDENTITY line");
  const user = pairs.findLast((pair) => pair.startsWith("USERNAME="))?.slice("USERNAME=".length) ?? "";
  // The name becomes part of a key's file name, and of log lines.
  if (/^[!-.0-[\]-~\x80-\xff]{0,127}$/.test(user)) return user;
  throw new ConnectionFailure("the client's user name is too long, or holds a slash or a control character");
}

export function welcome(user: string): string {
  return user === "" ? "OK WELCOME\n" : `OK WELCOME USERNAME=${user}\n`;
}
