/** Protocol 4 sends a signature and a delta as messages: a 16-bit header, then up to 4,095 bytes. */
import type { ByteQueue } from "../byte_queue.ts";
import type { Channel } from "../channel.ts";
import { ConnectionFailure } from "../errors.ts";

const HEADER_BYTES = 2;
/** One less than a message can carry, so that four fill a TLS record. */
export const PAYLOAD_BYTES = 4094;
/** By the value of the header's lowest four bits. */
const KINDS = ["more", "error", "last", "error"] as const;

export interface Message {
  readonly kind: typeof KINDS[number];
  /** It holds until the channel reads again. */
  readonly payload: Uint8Array;
}

export function queueMessage(channel: Channel, kind: Message["kind"], payload: Uint8Array): void {
  const header = payload.length << 4 | KINDS.indexOf(kind);
  const room = channel.queueRoom(HEADER_BYTES + payload.length);
  room[0] = header >> 8;
  room[1] = header;
  room.set(payload, HEADER_BYTES);
}

/** Queues the bytes, of any length, as the rest of a stream. */
export function queueToEnd(channel: Channel, bytes: Uint8Array): void {
  for (; bytes.length > PAYLOAD_BYTES; bytes = bytes.subarray(PAYLOAD_BYTES)) {
    queueMessage(channel, "more", bytes.subarray(0, PAYLOAD_BYTES));
  }
  queueMessage(channel, "last", bytes);
}

/** Takes the next message from `queue`, or nothing while it is incomplete. */
export function takeMessage(queue: ByteQueue): Message | undefined {
  if (queue.length < HEADER_BYTES) return undefined;
  const header = queue.at(0) << 8 | queue.at(1), kind = KINDS.at(header & 15);
  if (!kind) {
    throw new ConnectionFailure(
      `the peer sent a malformed message header (${queue.peek(HEADER_BYTES).toHex()})`,
    );
  }
  if (queue.length < HEADER_BYTES + (header >> 4)) return undefined;
  queue.skip(HEADER_BYTES);
  return { kind, payload: queue.take(header >> 4) };
}
