/** hash.wasm, compiled on first use. */

export const HASH_ALGORITHMS = ["md5", "sha1", "sha224", "sha256", "sha384", "sha512"] as const;
export type HashAlgorithm = typeof HASH_ALGORITHMS[number];

export const DIGEST_BYTES: Readonly<Record<HashAlgorithm, number>> = {
  md5: 16,
  sha1: 20,
  sha224: 28,
  sha256: 32,
  sha384: 48,
  sha512: 64,
};

export const STATE_BYTES = 64;
/** What a buffer needs after a message's last byte. */
export const PADDING_ROOM = 256;

/** `algorithm` is an index into HASH_ALGORITHMS; `state`, `data` and `end` are addresses. */
export interface HashExports {
  memory: WebAssembly.Memory;
  reserve(size: number): number;
  blockSize(algorithm: number): number;
  begin(algorithm: number, state: number): void;
  absorb(algorithm: number, state: number, data: number, length: number): void;
  pad(algorithm: number, end: number, total: number): number;
  conclude(algorithm: number, state: number): void;
  laneCount(algorithm: number): number;
  laneState(lane: number): number;
  fillLane(lane: number, data: number, length: number): void;
  runLanes(algorithm: number): number;
  weakSum(data: number, length: number): number;
  signBlock(data: number, length: number, entry: number, strongBytes: number): void;
  indexBlocks(entries: number, count: number, blockBytes: number, strongBytes: number): void;
  findBlock(start: number, end: number): number;
  findLastBlock(start: number, end: number): number;
  foundBlock(): number;
}

let compiled: WebAssembly.Module | undefined;

/** A new instance, with a memory of its own. */
export function instantiateHashModule(): HashExports {
  compiled ??= new WebAssembly.Module(Deno.readFileSync(`${import.meta.dirname}/hash.wasm`));
  return new WebAssembly.Instance(compiled).exports as unknown as HashExports;
}
