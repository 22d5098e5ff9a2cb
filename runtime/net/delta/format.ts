/** The layout of signatures and deltas, which is librsync's. Numbers are big-endian. */
import type { BlockSums } from "../../../wasm-core/blocks.ts";
import { Failure } from "../../base/errors.ts";

/** Rabin-Karp sums with BLAKE2b. */
const SIGNATURE_MAGIC = 0x72730147;
/** Signatures of other sums, which a client with an old librsync sends. */
const OLDER_MAGICS = [0x72730136, 0x72730137, 0x72730146];
const SIGNATURE_HEADER_BYTES = 12;
const LONGEST_STRONG_SUM = 32;
const LARGEST_USED_BLOCK = 1 << 20;
export const SMALLEST_BLOCK = 256;

export const DELTA_MAGIC = Uint8Array.of(0x72, 0x73, 0x02, 0x36);
/** Below `literal`, a command is itself the count of literal bytes. The others add their operands' widths. */
export const COMMANDS = { end: 0, literal: 0x41, copy: 0x45, unused: 0x55 } as const;
export const OPERAND_WIDTHS = [1, 2, 4, 8];

export function signatureHeader(blockBytes: number): Uint8Array {
  const header = new DataView(new ArrayBuffer(SIGNATURE_HEADER_BYTES));
  [SIGNATURE_MAGIC, blockBytes, LONGEST_STRONG_SUM].forEach((number, i) => header.setUint32(4 * i, number));
  return new Uint8Array(header.buffer);
}

/** That of no file, to which the answer is the whole content. */
export const EMPTY_SIGNATURE = signatureHeader(SMALLEST_BLOCK);

/** Undefined for a valid signature that is of no use. Throws `Failure` for a malformed one. */
export function parseSignature(bytes: Uint8Array): BlockSums | undefined {
  if (bytes.length < SIGNATURE_HEADER_BYTES) throw new Failure("the client's signature has no header");
  const [magic, blockBytes, strongBytes] = [0, 4, 8].map((at) => readNumber(bytes, at, 4));
  const entries = bytes.subarray(SIGNATURE_HEADER_BYTES);
  const isValid = (magic === SIGNATURE_MAGIC || OLDER_MAGICS.includes(magic)) && blockBytes > 0 &&
    strongBytes > 0 && strongBytes <= LONGEST_STRONG_SUM && entries.length % (4 + strongBytes) === 0;
  if (!isValid) throw new Failure("the client's signature is malformed");
  const isOfUse = magic === SIGNATURE_MAGIC && entries.length > 0 && blockBytes <= LARGEST_USED_BLOCK;
  return isOfUse ? { blockBytes, strongBytes, entries } : undefined;
}

export function readNumber(bytes: Uint8Array, at: number, width: number): number {
  let number = 0;
  for (let i = 0; i < width; i++) number = number * 256 + bytes[at + i];
  return number;
}
