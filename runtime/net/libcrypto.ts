/** The parts of the system's libcrypto that keys need. `node:crypto` would add 40 ms to every copying run. */
import { Failure } from "../base/errors.ts";
import { readCString } from "../host/libc.ts";
import { lazyOpenssl } from "../host/openssl.ts";

export const EVP_PKEY_RSA = 6;

export const libcrypto = lazyOpenssl("libcrypto", {
  BIO_ctrl_pending: { parameters: ["pointer"], result: "u32" },
  BIO_free: { parameters: ["pointer"], result: "i32" },
  BIO_new: { parameters: ["pointer"], result: "pointer" },
  BIO_read: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  BIO_s_mem: { parameters: [], result: "pointer" },
  BIO_up_ref: { parameters: ["pointer"], result: "i32" },
  BIO_write: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  ERR_clear_error: { parameters: [], result: "void" },
  ERR_peek_error: { parameters: [], result: "u64" },
  ERR_reason_error_string: { parameters: ["u64"], result: "pointer" },
  EVP_PKEY_CTX_ctrl_str: { parameters: ["pointer", "buffer", "buffer"], result: "i32" },
  EVP_PKEY_CTX_free: { parameters: ["pointer"], result: "void" },
  EVP_PKEY_CTX_new_id: { parameters: ["i32", "pointer"], result: "pointer" },
  EVP_PKEY_free: { parameters: ["pointer"], result: "void" },
  EVP_PKEY_get_base_id: { parameters: ["pointer"], result: "i32" },
  EVP_PKEY_keygen: { parameters: ["pointer", "buffer"], result: "i32" },
  EVP_PKEY_keygen_init: { parameters: ["pointer"], result: "i32" },
  EVP_default_properties_is_fips_enabled: { parameters: ["pointer"], result: "i32" },
  EVP_sha384: { parameters: [], result: "pointer" },
  MD5: { parameters: ["buffer", "usize", "buffer"], result: "void" },
  MD5_Final: { parameters: ["buffer", "buffer"], result: "i32" },
  MD5_Init: { parameters: ["buffer"], result: "i32" },
  MD5_Update: { parameters: ["buffer", "buffer", "usize"], result: "i32" },
  PEM_read_bio_PrivateKey: { parameters: ["pointer", "pointer", "pointer", "buffer"], result: "pointer" },
  X509_NAME_add_entry_by_txt: {
    parameters: ["pointer", "buffer", "i32", "buffer", "i32", "i32", "i32"],
    result: "i32",
  },
  X509_free: { parameters: ["pointer"], result: "void" },
  X509_get0_pubkey: { parameters: ["pointer"], result: "pointer" },
  X509_get_subject_name: { parameters: ["pointer"], result: "pointer" },
  X509_getm_notAfter: { parameters: ["pointer"], result: "pointer" },
  X509_getm_notBefore: { parameters: ["pointer"], result: "pointer" },
  X509_gmtime_adj: { parameters: ["pointer", "i64"], result: "pointer" },
  X509_new: { parameters: [], result: "pointer" },
  X509_set_issuer_name: { parameters: ["pointer", "pointer"], result: "i32" },
  X509_set_pubkey: { parameters: ["pointer", "pointer"], result: "i32" },
  X509_sign: { parameters: ["pointer", "pointer", "pointer"], result: "i32" },
  i2d_PrivateKey: { parameters: ["pointer", "buffer"], result: "i32" },
  i2d_PublicKey: { parameters: ["pointer", "buffer"], result: "i32" },
});

function isInFipsMode(): boolean {
  try {
    return libcrypto().EVP_default_properties_is_fips_enabled(null) === 1;
  } catch {
    // OpenSSL 1.1 lacks the call, and names the mode in its own reasons.
    return false;
  }
}

/** Why the last OpenSSL call failed. The queue belongs to the thread, so ask before any `await`. */
export function takeOpensslReason(): string {
  const crypto = libcrypto();
  const reason = readCString(crypto.ERR_reason_error_string(crypto.ERR_peek_error()));
  crypto.ERR_clear_error();
  const mode = isInFipsMode()
    ? " (OpenSSL is in FIPS mode, and so allows only what its FIPS provider offers)"
    : "";
  return (reason || "no reason given") + mode;
}

export function opensslFailure(attempt: string): Failure {
  return new Failure(`${attempt}: ${takeOpensslReason()}`);
}

/** The output of one of OpenSSL's `i2d_*` encoders. */
export function encodeDer(
  encoder: (object: Deno.PointerValue, output: BigUint64Array<ArrayBuffer> | null) => number,
  object: Deno.PointerValue,
): Uint8Array {
  const size = encoder(object, null);
  if (size <= 0) throw opensslFailure("Cannot encode a key");
  // Backed by a buffer of its own, so that the garbage collector cannot move it.
  const der = new Uint8Array(new ArrayBuffer(size));
  encoder(object, BigUint64Array.of(Deno.UnsafePointer.value(Deno.UnsafePointer.of(der))));
  return der;
}

const MD5_CONTEXT_BYTES = 96;

let sharedDigest: Uint8Array<ArrayBuffer> | undefined;

/** The raw MD5 of the first `count` bytes, as a byte string: one call, and no new buffer. */
export function md5OfStart(bytes: Uint8Array<ArrayBuffer>, count: number): string {
  const digest = sharedDigest ??= new Uint8Array(16);
  libcrypto().MD5(bytes, BigInt(Math.min(count, bytes.length)), digest);
  return Reflect.apply(String.fromCharCode, null, digest);
}

/** The protocol's one digest. Native code is the quickest for a single stream. */
export class Md5 {
  readonly #context = new Uint8Array(MD5_CONTEXT_BYTES);

  constructor() {
    libcrypto().MD5_Init(this.#context);
  }

  update(bytes: Uint8Array, count = bytes.length): this {
    libcrypto().MD5_Update(
      this.#context,
      bytes as Uint8Array<ArrayBuffer>,
      BigInt(Math.min(count, bytes.length)),
    );
    return this;
  }

  finish(): Uint8Array {
    const digest = new Uint8Array(16);
    libcrypto().MD5_Final(digest, this.#context);
    return digest;
  }
}
