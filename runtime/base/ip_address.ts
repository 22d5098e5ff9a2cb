/** IP addresses, between text and their 4 or 16 bytes. */

export function ipv4Bytes(text: string): number[] | undefined {
  const bytes = /^\d{1,3}(?:\.\d{1,3}){3}$/.test(text) ? text.split(".").map(Number) : undefined;
  return bytes?.every((byte) => byte < 256) ? bytes : undefined;
}

function groupsOf(bytes: readonly number[]): string[] {
  return Array.from(
    { length: bytes.length / 2 },
    (_, i) => (bytes[2 * i] << 8 | bytes[2 * i + 1]).toString(16),
  );
}

/** The last four bytes may be written as an IPv4 address. */
export function ipv6Bytes(text: string): number[] | undefined {
  const inGroups = text.replace(/(?<=:)[\d.]+$/, (tail) => {
    const bytes = ipv4Bytes(tail);
    return bytes ? groupsOf(bytes).join(":") : tail;
  });
  const halves = inGroups.split("::").map((half) => half === "" ? [] : half.split(":"));
  const given = halves.flat();
  const fits = halves.length === 1 ? given.length === 8 : halves.length === 2 && given.length < 8;
  if (!fits || !given.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  return [...halves[0], ...Array<string>(8 - given.length).fill("0"), ...halves[1] ?? []]
    .flatMap((group) => [parseInt(group, 16) >> 8, parseInt(group, 16) & 0xff]);
}

export function addressBytes(text: string): number[] | undefined {
  return ipv4Bytes(text) ?? ipv6Bytes(text);
}

export function isIpAddress(text: string): boolean {
  return addressBytes(text) !== undefined;
}

/** For IPv6 the shortest form, as RFC 5952 has it. */
export function formatAddress(bytes: readonly number[]): string {
  if (bytes.length === 4) return bytes.join(".");
  const full = groupsOf(bytes).join(":");
  const zeros = (full.match(/(?:^|:)0(?::0)+(?::|$)/g) ?? [])
    .reduce((longest, run) => run.split("0").length > longest.split("0").length ? run : longest, "");
  return zeros === "" ? full : full.replace(zeros, "::");
}
