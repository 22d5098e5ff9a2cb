/** C's socket addresses. */
import { formatAddress } from "../base/ip_address.ts";

export const AF_INET = 2, AF_INET6 = 10;

/** The IP address in a `struct sockaddr`; undefined for other families. */
export function readIpAddress(address: Deno.PointerValue): string | undefined {
  if (address === null) return undefined;
  const view = new Deno.UnsafePointerView(address);
  const family = view.getUint16(0);
  if (family !== AF_INET && family !== AF_INET6) return undefined;
  const [start, length] = family === AF_INET ? [4, 4] : [8, 16];
  return formatAddress(Array.from({ length }, (_, i) => view.getUint8(start + i)));
}
