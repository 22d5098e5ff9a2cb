/** A TCP client socket whose calls wait, up to a time-out. Policy evaluation cannot await Deno's sockets. */
import { errorText } from "../host/errno.ts";
import { lastErrorCode, lazyLibc } from "../host/libc.ts";
import { lookUpAddresses, numericText, type SocketAddress } from "../host/resolver.ts";
import { AF_INET } from "../host/socket_address.ts";
import type { Endpoint } from "./endpoint.ts";
import { ConnectionFailure, ConnectionTimeout } from "./errors.ts";

const libc = lazyLibc({
  bind: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  connect: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  poll: { parameters: ["buffer", "u64", "i32"], result: "i32" },
  recv: { parameters: ["i32", "buffer", "usize", "i32"], result: "i32" },
  send: { parameters: ["i32", "buffer", "usize", "i32"], result: "i32" },
  setsockopt: { parameters: ["i32", "i32", "i32", "buffer", "u32"], result: "i32" },
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
});

const AF_UNSPEC = 0;
const SOCK_STREAM = 1;
const SOCK_NONBLOCK_CLOEXEC = 0o4000 | 0o2000000;
const IPPROTO_TCP = 6;
const TCP_NODELAY = 1;
const MSG_NOSIGNAL = 0x4000;
const POLLIN = 1;
const POLLOUT = 4;
const LONGEST_POLL_MS = 2 ** 31 - 1;

export interface SocketOptions {
  readonly timeoutSeconds: number;
  readonly ipv4Only?: boolean;
  /** The local address to connect from. */
  readonly bindAddress?: string;
}

function lookUp({ host, port }: Endpoint, family: number): SocketAddress[] {
  const { addresses, reason } = lookUpAddresses({ host, port, family });
  if (reason !== undefined) throw new ConnectionFailure(`cannot look up '${host}': ${reason}`);
  return addresses;
}

function failureOf(code: string): ConnectionFailure {
  return new ConnectionFailure(errorText(code));
}

export class BlockingSocket {
  readonly peerAddress: string;
  #descriptor: number;

  /** Tries each of the host's addresses in turn. */
  static connect(endpoint: Endpoint, options: SocketOptions): BlockingSocket {
    let failure: unknown;
    for (const address of lookUp(endpoint, options.ipv4Only ? AF_INET : AF_UNSPEC)) {
      try {
        return new BlockingSocket(address, options.timeoutSeconds, options.bindAddress);
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }

  private constructor(address: SocketAddress, public timeoutSeconds: number, bindAddress?: string) {
    this.peerAddress = numericText(address);
    this.#descriptor = libc().socket(address.family, SOCK_STREAM | SOCK_NONBLOCK_CLOEXEC, 0);
    if (this.#descriptor < 0) throw failureOf(lastErrorCode());
    try {
      libc().setsockopt(this.#descriptor, IPPROTO_TCP, TCP_NODELAY, Int32Array.of(1), 4);
      if (bindAddress) this.#bind(lookUp({ host: bindAddress, port: 0 }, address.family)[0]);
      this.#connect(address);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Returns the count, which is 0 at the end of the stream. */
  read(buffer: Uint8Array<ArrayBuffer>): number {
    while (true) {
      const count = libc().recv(this.#descriptor, buffer, BigInt(buffer.length), 0);
      if (count >= 0) return count;
      this.#waitToRetry(POLLIN);
    }
  }

  write(bytes: Uint8Array<ArrayBuffer>): void {
    while (bytes.length > 0) {
      const count = libc().send(this.#descriptor, bytes, BigInt(bytes.length), MSG_NOSIGNAL);
      if (count >= 0) bytes = bytes.subarray(count);
      else this.#waitToRetry(POLLOUT);
    }
  }

  /** Whether a read would return at once, be it with the end of the stream. */
  isReadable(): boolean {
    return this.#poll(POLLIN, 0) > 0;
  }

  close(): void {
    if (this.#descriptor >= 0) libc().close(this.#descriptor);
    this.#descriptor = -1;
  }

  #bind(local: SocketAddress): void {
    if (libc().bind(this.#descriptor, local.bytes, local.bytes.length) === 0) return;
    const cause = errorText(lastErrorCode());
    throw new ConnectionFailure(`cannot use the local address ${numericText(local)}: ${cause}`);
  }

  /** Calling `connect` again, once the socket is writable, gives the attempt's outcome. */
  #connect({ bytes }: SocketAddress): void {
    while (libc().connect(this.#descriptor, bytes, bytes.length) < 0 && lastErrorCode() !== "EISCONN") {
      this.#waitToRetry(POLLOUT);
    }
  }

  #waitToRetry(event: number): void {
    const code = lastErrorCode();
    if (!["EAGAIN", "EINTR", "EINPROGRESS", "EALREADY"].includes(code)) throw failureOf(code);
    const deadline = performance.now() + this.timeoutSeconds * 1000;
    while (this.#poll(event, Math.max(0, deadline - performance.now())) <= 0) {
      if (performance.now() >= deadline) {
        throw new ConnectionTimeout(`no answer within ${this.timeoutSeconds} s`);
      }
    }
  }

  #poll(event: number, milliseconds: number): number {
    const wait = Math.min(Math.ceil(milliseconds), LONGEST_POLL_MS);
    return libc().poll(Int32Array.of(this.#descriptor, event), 1n, wait);
  }
}
