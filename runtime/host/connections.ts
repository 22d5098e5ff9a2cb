/** The kernel's tables of sockets, in the shape that 3.21 gives them to policy. */
import { readSystemFile, readSystemTable } from "./system_files.ts";

export interface Connection {
  readonly local: Endpoint;
  readonly remote: Endpoint;
  readonly state: string;
}

interface Endpoint {
  readonly address: string;
  readonly port: string;
}

/** From state 1. As 3.21 documents, the later ones, LISTEN among them, are UNKNOWN. */
const STATES = "ESTABLISHED SYN_SENT SYN_RECV FIN_WAIT1 FIN_WAIT2 TIME_WAIT CLOSE CLOSE_WAIT LAST_ACK".split(
  " ",
);

/** 3.21 leaves IPv6 addresses in the kernel's byte order, so ::1 is 0:0:0:0:0:0:100:0. */
function endpointOf(field: string): Endpoint {
  const [digits, port] = field.split(":");
  const isIpv4 = digits.length === 8;
  const parts = (digits.match(isIpv4 ? /../g : /.{4}/g) ?? []).map((part) => parseInt(part, 16));
  const address = isIpv4 ? parts.reverse().join(".") : parts.map((part) => part.toString(16)).join(":");
  return { address, port: String(parseInt(port, 16)) };
}

/** By protocol, for those that the kernel has. `proc` is /proc. */
export function readConnections(proc: string): Map<string, Connection[]> {
  const protocols = ["tcp", "tcp6", "udp", "udp6"].filter((name) =>
    readSystemFile(`${proc}/net/${name}`) !== undefined
  );
  return new Map(protocols.map((name) => [
    name,
    readSystemTable(`${proc}/net/${name}`).slice(1).filter((row) => row.length > 3).map((
      [, local, remote, state],
    ) => ({
      local: endpointOf(local),
      remote: endpointOf(remote),
      state: STATES[parseInt(state, 16) - 1] ?? "UNKNOWN",
    })),
  ]));
}
