/** Each thing that a client does: the requests to send, and how to read their replies. */
import { fromBytes } from "../base/bytes.ts";
import type { BlockingChannel } from "./blocking_channel.ts";
import type { ByteQueue } from "./byte_queue.ts";
import { BrokenTransfer, ConnectionFailure, Refusal } from "./errors.ts";
import { encodeFrame, HEADER_BYTES, takeFrame } from "./frames.ts";
import {
  CHANGED,
  DIFFERENT,
  isBad,
  parseListing,
  parseStatus,
  REFUSED,
  type RemoteStatus,
  SAME,
} from "./replies.ts";
import { BLOCK_BYTES, type Request } from "./requests.ts";

/** So that a hostile server cannot fill the memory with one endless listing. */
const MOST_NAMES = 5_000_000;

export interface Exchange<Result> {
  readonly path: string;
  readonly requests: readonly Request[];
  /** Follows the requests, under protocol 4. */
  readonly signature?: Uint8Array;
  /** Throws `Refusal`, or `ConnectionFailure`. */
  read(channel: BlockingChannel): Result;
}

function readAccepted(channel: BlockingChannel): string {
  const payload = channel.read(takeFrame);
  if (isBad(payload)) throw new Refusal(payload);
  return payload;
}

function statRequest(path: string): Request {
  return { kind: "stat", path, clientTime: Math.floor(Date.now() / 1000) };
}

function readStatus(channel: BlockingChannel): RemoteStatus {
  return parseStatus(readAccepted(channel), channel.read(takeFrame));
}

export function statExchange(path: string): Exchange<RemoteStatus> {
  return { path, requests: [statRequest(path)], read: readStatus };
}

export function listExchange(path: string): Exchange<string[]> {
  return {
    path,
    requests: [{ kind: "list", path }],
    read(channel) {
      const names: string[] = [];
      // Only the first frame can be a refusal: a later one may begin with a file named "BAD:".
      let payload = channel.read(takeFrame);
      if (isBad(payload) && !payload.endsWith("\0\0")) throw new Refusal(payload);
      while (!parseListing(payload, names)) {
        if (names.length > MOST_NAMES) throw new ConnectionFailure(`a listing has over ${MOST_NAMES} names`);
        payload = channel.read(takeFrame);
      }
      return names;
    },
  };
}

export function compareExchange(path: string, md5: Uint8Array): Exchange<boolean> {
  return {
    path,
    requests: [{ kind: "compare", path, digest: fromBytes(md5) }],
    read(channel) {
      const payload = readAccepted(channel);
      if (payload === DIFFERENT || payload === SAME) return payload === DIFFERENT;
      throw new ConnectionFailure("the server sent a malformed answer to a digest");
    },
  };
}

const ERRORS_IN_CONTENT = [encodeFrame(REFUSED), `${REFUSED}\0`, `${CHANGED}: `];
/** Enough to tell an error from content, and less than any stat reply, so waiting for it cannot stall. */
const ERROR_PREFIX_BYTES = HEADER_BYTES + 25;

function startsWith(queue: ByteQueue, offset: number, text: string): boolean {
  for (let i = 0; i < ERROR_PREFIX_BYTES; i++) if (queue.at(offset + i) !== text.charCodeAt(i)) return false;
  return true;
}

/** File content comes unframed, and an error may stand in place of any block. */
function readContent(channel: BlockingChannel, size: number, sink: (bytes: Uint8Array) => void): void {
  const { received } = channel;
  let left = size;
  do {
    channel.fill(ERROR_PREFIX_BYTES);
    let count = 0;
    do {
      const error = ERRORS_IN_CONTENT.find((text) => startsWith(received, count, text));
      if (error) throw new BrokenTransfer(error.startsWith(CHANGED) ? CHANGED : REFUSED);
      count = Math.min(count + BLOCK_BYTES, left);
    } while (count < left && count + ERROR_PREFIX_BYTES <= received.length);
    channel.fill(count);
    if (count > 0) sink(received.take(count));
    left -= count;
  } while (left > 0);
}

/**
 * Content has no end mark, so a file that changed size since its stat would arrive cut, or spill into the next
 * reply. A stat follows each GET: its reply must begin right after `size` bytes, and name that size.
 */
export function getExchange(path: string, size: number, sink: (bytes: Uint8Array) => void): Exchange<void> {
  return {
    path,
    requests: [{ kind: "get", path }, statRequest(path)],
    read(channel) {
      readContent(channel, size, sink);
      channel.fill(HEADER_BYTES + "OK: ".length);
      const inStep = /^t [0-9]{2,3}\0+OK: $/.test(
        fromBytes(channel.received.peek(HEADER_BYTES + "OK: ".length)),
      );
      if (!inStep || readStatus(channel).size !== size) throw new BrokenTransfer(CHANGED);
    },
  };
}
