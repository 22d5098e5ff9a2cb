import { Failure } from "../base/errors.ts";

export const DEFAULT_PORT = 5308;

export interface Endpoint {
  readonly host: string;
  /** A number, or a name from the services database. */
  readonly port: number | string;
}

/** Reads `HOST`, `HOST:PORT`, `[IPV6]:PORT` or a bare IPv6 address. */
export function parseEndpoint(text: string, defaultPort = DEFAULT_PORT): { host: string; port: number } {
  const match = /^\[(.+)\](?::(.*))?$/.exec(text) ?? /^([^:]+):([^:]*)$/.exec(text);
  const [host, port] = match ? [match[1], match[2] || `${defaultPort}`] : [text, `${defaultPort}`];
  if (host !== "" && /^[0-9]+$/.test(port) && Number(port) >= 1 && Number(port) <= 65535) {
    return { host, port: Number(port) };
  }
  throw new Failure(`'${text}' is not a host with an optional port between 1 and 65535`);
}

export function formatEndpoint({ host, port }: Endpoint): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** A dual-stack socket shows an IPv4 peer as `::ffff:1.2.3.4`. */
export function plainAddress(address: string): string {
  return address.replace(/^::ffff:(?=[0-9.]+$)/i, "");
}
