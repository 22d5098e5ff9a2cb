/** C's socket addresses. */

export const AF_INET = 2, AF_INET6 = 10;

/** The shortest form, as RFC 5952 has it. */
export function formatIpv6(groups: readonly number[]): string {
  const full = groups.map((group) => group.toString(16)).join(":");
  const zeros = (full.match(/(?:^|:)0(?::0)+(?::|$)/g) ?? [])
    .reduce((longest, run) => run.split("0").length > longest.split("0").length ? run : longest, "");
  return zeros === "" ? full : full.replace(zeros, "::");
}

/** The IP address in a `struct sockaddr`; undefined for other families. */
export function readIpAddress(address: Deno.PointerValue): string | undefined {
  if (address === null) return undefined;
  const view = new Deno.UnsafePointerView(address);
  const family = view.getUint16(0);
  if (family === AF_INET) return [4, 5, 6, 7].map((at) => view.getUint8(at)).join(".");
  if (family !== AF_INET6) return undefined;
  return formatIpv6(
    [8, 10, 12, 14, 16, 18, 20, 22].map((at) => view.getUint8(at) << 8 | view.getUint8(at + 1)),
  );
}
