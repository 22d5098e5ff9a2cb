/**
 * cf-secret's file format: text headers and an empty line; an IV; a session key under each recipient's RSA key,
 * in the order of the headers; and the content under AES-256-CBC.
 */
import { constants, createCipheriv, createDecipheriv, privateDecrypt, publicEncrypt } from "node:crypto";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { PrivateKey, PublicKey } from "../../net/keys.ts";

const CIPHER = "aes-256-cbc";
const KEY_BYTES = 32;
const IV_BYTES = 16;
const VERSION = "Version: 1.0";
const RECIPIENT = "Encrypted-for: ";
const LONGEST_HEADERS = 16 * 1024 * 1024;

function joined(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

export function encryptSecret(content: Uint8Array, recipients: readonly PublicKey[]): Uint8Array {
  // The format does not record the keys' sizes, so a reader takes them all to be that of its own.
  if (recipients.some((key) => key.modulusBytes !== recipients[0].modulusBytes)) {
    throw new Failure("The keys differ in size, which one file cannot hold: encrypt for each size apart");
  }
  const sessionKey = crypto.getRandomValues(new Uint8Array(KEY_BYTES));
  const iv = crypto.getRandomValues(new Uint8Array(IV_BYTES));
  const cipher = createCipheriv(CIPHER, sessionKey, iv);
  return joined([
    toBytes([VERSION, ...recipients.map((key) => RECIPIENT + key.digest), "\n"].join("\n")),
    iv,
    ...recipients.map((key) =>
      publicEncrypt({ key: key.toPem(), padding: constants.RSA_PKCS1_PADDING }, sessionKey)
    ),
    cipher.update(content),
    cipher.final(),
  ]);
}

/** `origin` names the file in errors. */
export function splitSecret(file: Uint8Array, origin: string): { headers: string[]; body: Uint8Array } {
  const end = file.subarray(0, LONGEST_HEADERS).findIndex((byte, at) => byte === 10 && file[at + 1] === 10);
  const headers = fromBytes(file.subarray(0, Math.max(0, end))).split("\n");
  if (headers[0] !== VERSION) throw new Failure(`'${origin}' is not a file of cf-secret's format 1.0`);
  return { headers, body: file.subarray(end + 2) };
}

export function decryptSecret(file: Uint8Array, key: PrivateKey, origin: string): Uint8Array {
  const { digest, modulusBytes } = key.publicKey;
  const { headers, body } = splitSecret(file, origin);
  const recipients = headers.filter((line) => line.startsWith(RECIPIENT));
  const position = recipients.indexOf(RECIPIENT + digest);
  if (position < 0) throw new Failure(`File not encrypted for host '${digest}': '${origin}'`);
  const offsetOf = (index: number) => IV_BYTES + index * modulusBytes;
  try {
    const sealedKey = body.subarray(offsetOf(position), offsetOf(position + 1));
    const sessionKey = privateDecrypt({ key: key.toPem(), padding: constants.RSA_PKCS1_PADDING }, sealedKey);
    const decipher = createDecipheriv(CIPHER, sessionKey, body.subarray(0, IV_BYTES));
    return joined([decipher.update(body.subarray(offsetOf(recipients.length))), decipher.final()]);
  } catch {
    throw new Failure(`Cannot decrypt '${origin}': it is damaged or cut short`);
  }
}
