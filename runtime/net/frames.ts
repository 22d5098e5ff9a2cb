/** The protocol's units: lines during the hello, then frames of an 8-byte header and a payload. */
import { fromBytes } from "../base/bytes.ts";
import type { ByteQueue } from "./byte_queue.ts";
import { ConnectionFailure } from "./errors.ts";

export const HEADER_BYTES = 8;
export const LARGEST_PAYLOAD = 4088;
const LONGEST_LINE = 1023;
const LINE_FEED = 10;
const HEADER = /^[tm] ([0-9]{1,5}) *\0/;

/** The frame for a payload; `more` marks all but the last frame of a listing. */
export function encodeFrame(payload: string, more = false): string {
  if (payload.length === 0 || payload.length > LARGEST_PAYLOAD) {
    throw new RangeError(`a frame cannot carry ${payload.length} bytes`);
  }
  return `${more ? "m" : "t"} ${payload.length}`.padEnd(HEADER_BYTES, "\0") + payload;
}

function headerText(queue: ByteQueue): string {
  let text = "";
  for (let i = 0; i < HEADER_BYTES; i++) text += String.fromCharCode(queue.at(i));
  return text;
}

/** Takes the next frame's payload from `queue`, or nothing while it is incomplete. */
export function takeFrame(queue: ByteQueue): string | undefined {
  if (queue.length < HEADER_BYTES) return undefined;
  const length = Number(HEADER.exec(headerText(queue))?.[1]);
  if (!(length >= 1 && length <= LARGEST_PAYLOAD)) {
    throw new ConnectionFailure(
      `the peer sent a malformed frame header (${queue.peek(HEADER_BYTES).toHex()})`,
    );
  }
  if (queue.length < HEADER_BYTES + length) return undefined;
  queue.skip(HEADER_BYTES);
  // For a frame's few bytes this is quicker than the native decoder.
  return Reflect.apply(String.fromCharCode, null, queue.take(length));
}

/** Takes the next hello line from `queue`, without its end, or nothing while it is incomplete. */
export function takeLine(queue: ByteQueue): string | undefined {
  const end = queue.peek(LONGEST_LINE).indexOf(LINE_FEED);
  if (end >= 0) return fromBytes(queue.take(end + 1)).trimEnd();
  if (queue.length < LONGEST_LINE) return undefined;
  throw new ConnectionFailure(`the peer's greeting has a line of over ${LONGEST_LINE} bytes`);
}
