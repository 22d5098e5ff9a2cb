/** IP addresses as numbers. */

export interface IpAddress {
  readonly bits: 32 | 128;
  readonly value: bigint;
}

function joined(parts: readonly number[], width: bigint): bigint {
  return parts.reduce((value, part) => value << width | BigInt(part), 0n);
}

function parseIpv4(text: string): bigint | undefined {
  if (!/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) return undefined;
  const octets = text.split(".").map(Number);
  return octets.every((octet) => octet < 256) ? joined(octets, 8n) : undefined;
}

function parseIpv6(text: string): bigint | undefined {
  const halves = text.split("::").map((half) => half === "" ? [] : half.split(":"));
  const [head, tail = []] = halves;
  const missing = 8 - head.length - tail.length;
  if (halves.length > 2 || (halves.length === 2 ? missing < 1 : missing !== 0)) return undefined;
  const groups = [...head, ...Array<string>(missing).fill("0"), ...tail];
  if (!groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  return joined(groups.map((group) => parseInt(group, 16)), 16n);
}

export function parseIpAddress(text: string): IpAddress | undefined {
  const bits = text.includes(":") ? 128 : 32;
  const value = bits === 32 ? parseIpv4(text) : parseIpv6(text);
  return value === undefined ? undefined : { bits, value };
}
