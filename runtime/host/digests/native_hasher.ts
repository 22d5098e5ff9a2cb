/** Digests by the system's libcrypto, for the sizes of file at which it beats the WASM lanes. */
import { DIGEST_BYTES, type HashAlgorithm } from "../../../wasm-core/hash.ts";
import { asBuffer, wide } from "../files/linux/calls.ts";
import { lazyOpenssl } from "../openssl.ts";
import { readSystemFile } from "../system_files.ts";

/** One stream is about twice as fast natively, but so large a file seldom has company to fill the lanes. */
const LONE_FILE_BYTES = 16 << 20;
/**
 * SHA instructions, which WASM cannot reach, do twice the work of four full lanes, and SHA-384/512 have no
 * lanes. The library is loaded for the first file of this size, and then takes smaller ones too.
 */
const ACCELERATED_FILE_BYTES = 16 << 10;
/** Room for the largest of OpenSSL's contexts. */
const CONTEXT_BYTES = 256;

/** These older calls need no set-up, unlike OpenSSL's providers, whose start takes milliseconds. */
function bind(algorithm: HashAlgorithm) {
  const prefix = algorithm.toUpperCase();
  return lazyOpenssl("libcrypto", {
    begin: { name: `${prefix}_Init`, parameters: ["buffer"], result: "i32" },
    update: { name: `${prefix}_Update`, parameters: ["buffer", "buffer", "usize"], result: "i32" },
    finish: { name: `${prefix}_Final`, parameters: ["buffer", "buffer"], result: "i32" },
  })();
}

let shaInstructions: boolean | undefined;

function isAccelerated(algorithm: HashAlgorithm): boolean {
  if (algorithm === "md5") return false;
  if (algorithm === "sha384" || algorithm === "sha512") return true;
  return shaInstructions ??= /\s(?:sha_ni|sha2)\s/.test(readSystemFile("/proc/cpuinfo") ?? "");
}

/** Hashes one message after another. */
export class NativeHasher {
  readonly #context = new Uint8Array(CONTEXT_BYTES);
  readonly #digest: Uint8Array<ArrayBuffer>;
  /** Null where there is no library, or no FFI. */
  #calls: ReturnType<typeof bind> | null | undefined;

  constructor(private readonly algorithm: HashAlgorithm) {
    this.#digest = new Uint8Array(new ArrayBuffer(DIGEST_BYTES[algorithm]));
  }

  /** Begins a message of this size, unless the lanes suit it better or the library is missing. */
  accepts(size: number): boolean {
    const paysForLoading = size >= ACCELERATED_FILE_BYTES || Boolean(this.#calls);
    if (size < LONE_FILE_BYTES && !(paysForLoading && isAccelerated(this.algorithm))) return false;
    try {
      if (this.#calls === undefined) this.#calls = bind(this.algorithm);
      return this.#calls?.begin(this.#context) === 1;
    } catch {
      this.#calls = null;
      return false;
    }
  }

  update(bytes: Uint8Array, length: number): void {
    this.#calls?.update(this.#context, asBuffer(bytes), wide(length));
  }

  /** Good until the next message is finished. */
  finish(): Uint8Array {
    this.#calls?.finish(this.#digest, this.#context);
    return this.#digest;
  }
}
