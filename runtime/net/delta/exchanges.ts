/** A GET under protocol 4: the client adds a signature, and the server answers with a delta. */
import { fromBytes } from "../../base/bytes.ts";
import type { BlockingChannel } from "../blocking_channel.ts";
import { BrokenTransfer } from "../errors.ts";
import type { Exchange } from "../exchanges.ts";
import { takeFrame } from "../frames.ts";
import { EMPTY_SIGNATURE } from "./format.ts";
import { takeMessage } from "./messages.ts";
import { Patcher, type Sink } from "./patcher.ts";

/** CFEngine refuses a path with a frame. Its `t ` is a valid header too, but no delta begins with a digit. */
function isFrameNext(channel: BlockingChannel): boolean {
  const { received } = channel;
  channel.fill(2);
  if (received.at(0) !== "t".charCodeAt(0)) return false;
  channel.fill(3);
  return /^t \d/.test(fromBytes(received.peek(3)));
}

/** CFEngine hangs up after most refusals, so each counts as a break. */
function readDelta(channel: BlockingChannel, sink: Sink): void {
  if (isFrameNext(channel)) throw new BrokenTransfer(channel.read(takeFrame));
  while (true) {
    const { kind, payload } = channel.read(takeMessage);
    if (kind === "error") throw new BrokenTransfer(`BAD: ${fromBytes(payload).replace(/[^ -~].*/s, "")}`);
    sink(payload);
    if (kind === "last") return;
  }
}

/** Hands on the delta as it is. */
export function deltaExchange(path: string, signature: Uint8Array, sink: Sink): Exchange<void> {
  return { path, requests: [{ kind: "get", path }], signature, read: (channel) => readDelta(channel, sink) };
}

/** Hands on the content, which gathers in `piece` if that is given. */
export function wholeFileExchange(
  path: string,
  size: number,
  sink: Sink,
  piece?: Uint8Array,
): Exchange<void> {
  const patcher = new Patcher(size, sink, undefined, piece);
  const exchange = deltaExchange(path, EMPTY_SIGNATURE, (bytes) => patcher.push(bytes));
  return { ...exchange, read: (channel) => (exchange.read(channel), patcher.finish()) };
}
