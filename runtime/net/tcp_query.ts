import { fromBytes, toBytes } from "../base/bytes.ts";
import { supervised } from "../host/supervisor.ts";
import { BlockingSocket } from "./blocking_socket.ts";
import type { Endpoint } from "./endpoint.ts";
import { CONNECTION_FAILURES } from "./errors.ts";

export interface TcpQuery {
  readonly endpoint: Endpoint;
  /** When empty, only the connection is tried. */
  readonly request: string;
  readonly maxBytes: number;
  readonly timeoutSeconds: number;
}

export interface TcpService {
  ask(query: TcpQuery): string;
}

/** The first bytes that a service answers. Throws `ConnectionFailure` when it cannot be reached. */
export function askOverTcp(query: TcpQuery): string {
  const supervisor = supervised<TcpService>("tcp", CONNECTION_FAILURES);
  if (supervisor) return supervisor.ask(query);
  const { endpoint, request, maxBytes, timeoutSeconds } = query;
  const socket = BlockingSocket.connect(endpoint, { timeoutSeconds });
  try {
    if (request === "") return "";
    socket.write(toBytes(request));
    const reply = new Uint8Array(maxBytes);
    return fromBytes(reply.subarray(0, socket.read(reply)));
  } finally {
    socket.close();
  }
}
