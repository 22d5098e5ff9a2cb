/** A GET under protocol 4. Its refusals are messages, after which the connection goes on. */
import type { BlockSums } from "../../../wasm-core/blocks.ts";
import { toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import { ByteQueue } from "../../net/byte_queue.ts";
import { writeDelta } from "../../net/delta/delta_writer.ts";
import { EMPTY_SIGNATURE, parseSignature } from "../../net/delta/format.ts";
import {
  type Message,
  PAYLOAD_BYTES,
  queueMessage,
  queueToEnd,
  takeMessage,
} from "../../net/delta/messages.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { CHANGED } from "../../net/replies.ts";
import type { Conversation } from "./conversation.ts";
import { noteSent, openToSend, readUnchanged } from "./file_requests.ts";

/** That of a file of 200 GB. A larger one is read past, and the whole file is sent. */
const LARGEST_SIGNATURE = 16 << 20;
const REFUSAL = "Unspecified server refusal";

class SourceChanged extends Failure {}

async function waitForMessage({ channel, finder }: Conversation): Promise<Message> {
  finder.release();
  const message = await channel.read(takeMessage);
  if (!message) throw new ConnectionFailure("the client hung up within a signature");
  return message;
}

/** Undefined when the client gives up, and expects no answer. */
async function readSignature(conversation: Conversation): Promise<Uint8Array | undefined> {
  const pieces = new ByteQueue();
  for (let total = 0;;) {
    const { kind, payload } = takeMessage(conversation.channel.received) ??
      await waitForMessage(conversation);
    if (kind === "error") return undefined;
    if (kind === "last" && total === 0) return payload.slice();
    total += payload.length;
    if (total <= LARGEST_SIGNATURE) pieces.push(payload);
    if (kind === "last") return total <= LARGEST_SIGNATURE ? pieces.take() : EMPTY_SIGNATURE;
    if (conversation.shouldPause) await conversation.pause();
  }
}

async function sendDelta(
  conversation: Conversation,
  path: string,
  sums: BlockSums | undefined,
): Promise<void> {
  const { channel } = conversation, opened = openToSend(conversation, path);
  using file = opened.file;
  const read = (buffer: Uint8Array) => {
    if (!readUnchanged(file, opened.status, buffer)) throw new SourceChanged("it changed while it was sent");
  };
  const delta = new ByteQueue();
  for (const _step of writeDelta({ size: opened.status.size, read }, sums, delta)) {
    // Copies take few bytes and much time, so a search sends all that it has.
    while (delta.length > (sums ? 0 : PAYLOAD_BYTES)) {
      queueMessage(channel, "more", delta.take(PAYLOAD_BYTES));
    }
    if (sums && channel.queuedBytes > 0) await channel.flush();
    if (conversation.shouldPause) await conversation.pause();
  }
  queueToEnd(channel, delta.take());
  delta.trim();
  noteSent(conversation, path, opened.rule);
}

export async function answerWithDelta(conversation: Conversation, path: string): Promise<void> {
  const signature = await readSignature(conversation);
  if (!signature) return conversation.log("info", `The client gave up its request for '${path}'`);
  try {
    await sendDelta(conversation, path, parseSignature(signature));
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof ConnectionFailure) throw error;
    conversation.log("info", `Refusing 'GET ${path}': ${error.message}`);
    const told = error instanceof SourceChanged ? CHANGED.replace("BAD: ", "") : REFUSAL;
    // CFEngine prints it as a C string.
    queueMessage(conversation.channel, "error", toBytes(`${told}\0`));
  }
}
