/** The requests about files. Each throws `Failure` to refuse, and only before it has queued any reply. */
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { Failure, messageOf, SystemError } from "../../base/errors.ts";
import { ifAnswered } from "../../host/accounts.ts";
import type { FileStatus, OpenFile } from "../../host/files/file_system.ts";
import { isRewritten } from "../../host/files/rewriting.ts";
import { ConnectionFailure } from "../../net/errors.ts";
import { LARGEST_PAYLOAD } from "../../net/frames.ts";
import { Md5, md5OfStart } from "../../net/libcrypto.ts";
import { CHANGED, DIFFERENT, formatListing, formatStatus, SAME } from "../../net/replies.ts";
import { BLOCK_BYTES } from "../../net/requests.ts";
import type { Rule } from "./access_rules.ts";
import type { Conversation } from "./conversation.ts";

const LARGEST_CLOCK_SKEW_SECONDS = 3600;
const WORLD_READABLE = 0o004;
/** Whole blocks, so that an error that takes a piece's place begins where clients look for one. */
const PIECE_BYTES = 16 * BLOCK_BYTES;

/** Shared by all clients: its content is used up before the next `await`. */
let sharedPiece: Uint8Array<ArrayBuffer> | undefined;

export function answerStat(conversation: Conversation, path: string, clientTime: number): void {
  const { channel, policy, services } = conversation;
  const served = conversation.admittedFile(path);
  const now = Math.floor(Date.now() / 1000);
  if (policy.denyBadClocks && Math.abs(now - clientTime) > LARGEST_CLOCK_SKEW_SECONDS) {
    conversation.log("info", `Refusing a client whose clock is ${clientTime - now} s off`);
    return channel.queueFrame(`BAD: Clocks are too far unsynchronized ${now}/${clientTime}`);
  }
  const { status, entry } = served;
  const linkTarget = status.kind === "symlink" ? services.files.readLink(entry) : "";
  const payloads = formatStatus(status, linkTarget);
  if (payloads[1].length > LARGEST_PAYLOAD) {
    throw new Failure("the link's target is too long for the protocol");
  }
  for (const payload of payloads) channel.queueFrame(payload);
}

function readNames(conversation: Conversation, path: string): string[] {
  const served = conversation.admittedFile(path);
  using directory = conversation.services.files.openDirectory(served.entry);
  return directory.entries().map((entry) => entry.name);
}

export async function answerList(conversation: Conversation, path: string): Promise<void> {
  const payloads = formatListing(readNames(conversation, path));
  for (const [index, payload] of payloads.entries()) {
    conversation.channel.queueFrame(payload, index < payloads.length - 1);
    if (conversation.shouldPause) await conversation.pause();
  }
}

function mayRead({ client, policy, services }: Conversation, rule: Rule, { mode, uid }: FileStatus): boolean {
  if (mode & WORLD_READABLE) return true;
  const claimed = client.user === "root"
    ? 0
    : ifAnswered(() => services.accounts.userByName(client.user))?.uid;
  return claimed === uid || (claimed === 0 && policy.rules.mapsRoot(rule, client));
}

/** Never a FIFO or a device, whose mere opening may have effects. */
function openRegular(conversation: Conversation, path: string): { file: OpenFile; rule: Rule; size: number } {
  const served = conversation.admittedFile(path);
  if (served.status.kind !== "file") throw new Failure("it is not a regular file");
  return {
    file: conversation.services.files.openFile(served.entry),
    rule: served.rule,
    size: served.status.size,
  };
}

/** Fills `piece` with the next bytes. False when the file is no longer as it was, so no piece of a changed file leaves. */
export function readUnchanged(file: OpenFile, before: FileStatus, piece: Uint8Array): boolean {
  for (let filled = 0; filled < piece.length;) {
    const count = file.read(filled === 0 ? piece : piece.subarray(filled));
    if (count === 0) return false;
    filled += count;
  }
  return !isRewritten(file, before);
}

/** False when the file changed on the way. */
async function sendContent(conversation: Conversation, file: OpenFile, status: FileStatus): Promise<boolean> {
  for (let left = status.size; left > 0; left -= PIECE_BYTES) {
    const piece = (sharedPiece ??= new Uint8Array(PIECE_BYTES)).subarray(0, Math.min(left, PIECE_BYTES));
    if (!readUnchanged(file, status, piece)) return false;
    conversation.channel.queueContent(piece);
    if (conversation.shouldPause) await conversation.pause();
  }
  return true;
}

/** A file whose content this client may have. */
export function openToSend(
  conversation: Conversation,
  path: string,
): { file: OpenFile; rule: Rule; status: FileStatus } {
  const { file, rule } = openRegular(conversation, path);
  try {
    const status = file.status();
    if (mayRead(conversation, rule, status)) return { file, rule, status };
    throw new Failure(
      `it is private, and the user '${conversation.client.user}' neither owns it nor has maproot`,
    );
  } catch (error) {
    file.close();
    throw error;
  }
}

export function noteSent(conversation: Conversation, path: string, rule: Rule): void {
  const { client: { user, digest }, policy } = conversation;
  if (!rule.isSensitive || !policy.logSensitiveTransfers) return;
  conversation.log("notice", `Sent '${path}', encrypted, to ${user} with key ${digest}`);
}

export async function answerGet(conversation: Conversation, path: string): Promise<void> {
  const opened = openToSend(conversation, path);
  using file = opened.file;
  const whole = await sendContent(conversation, file, opened.status).catch((error) => {
    // Unframed content leaves no way to say so, but to hang up.
    throw error instanceof SystemError ? new ConnectionFailure(messageOf(error)) : error;
  });
  if (whole) return noteSent(conversation, path, opened.rule);
  conversation.log("info", `'${path}' changed while it was sent`);
  conversation.channel.queueContent(
    toBytes(`${CHANGED}: ${path}`.slice(0, BLOCK_BYTES - 1).padEnd(BLOCK_BYTES, "\0")),
  );
}

/** Leaves room for other clients between the pieces of a large file. */
async function md5OfStream(conversation: Conversation, file: OpenFile): Promise<string> {
  const piece = sharedPiece ??= new Uint8Array(PIECE_BYTES);
  const md5 = new Md5();
  for (let count, position = 0; (count = file.read(piece, position)) > 0; position += count) {
    md5.update(piece, count);
    if (conversation.shouldPause) await conversation.pause();
  }
  return fromBytes(md5.finish());
}

/** Reads the file every time: a cache would rest on time stamps, which is what digests are there to avoid. */
export async function answerCompare(conversation: Conversation, path: string, digest: string): Promise<void> {
  const opened = openRegular(conversation, path);
  using file = opened.file;
  const piece = sharedPiece ??= new Uint8Array(PIECE_BYTES);
  const fitsInPiece = opened.size < piece.length && file.read(piece) === opened.size;
  const own = fitsInPiece ? md5OfStart(piece, opened.size) : await md5OfStream(conversation, file);
  conversation.channel.queueFrame(own === digest ? SAME : DIFFERENT);
}
