/** RSA keys in CFEngine's formats: PKCS#1 in PEM, named by an MD5 digest. */
import { digestOf } from "../../wasm-core/hash.ts";
import { fromBytes, sameBytes, toBytes } from "../base/bytes.ts";
import { Failure } from "../base/errors.ts";
import { cString } from "../host/libc.ts";
import { encodeDer, EVP_PKEY_RSA, libcrypto, opensslFailure } from "./libcrypto.ts";

/** Old releases of cf-key encrypted every private key with these words. */
const FIXED_PASSPHRASE = "Cfengine passphrase";
const PUBLIC_PEM = /-----BEGIN RSA PUBLIC KEY-----([A-Za-z0-9+/=\s]+)-----END RSA PUBLIC KEY-----/;
const LARGEST_KEY_BYTES = 4096;
const DER_SEQUENCE = 0x30;
const DER_INTEGER = 0x02;

function toPem(label: string, der: Uint8Array): string {
  return `-----BEGIN ${label}-----\n${der.toBase64().replace(/.{1,64}/g, "$&\n")}-----END ${label}-----\n`;
}

/** Splits the first DER element off `der`. */
function takeElement(der: Uint8Array, tag: number): { content: Uint8Array; rest: Uint8Array } {
  const lengthBytes = der[1] > 0x80 ? der[1] - 0x80 : 0;
  const start = 2 + lengthBytes;
  const length = lengthBytes === 0 ? der[1] : der.subarray(2, start).reduce((n, byte) => n * 256 + byte, 0);
  if (der[0] !== tag || !(start + length <= der.length)) throw new Failure("its encoding is damaged");
  return { content: der.subarray(start, start + length), rest: der.subarray(start + length) };
}

function withoutLeadingZeros(integer: Uint8Array): Uint8Array {
  const first = integer.findIndex((byte) => byte !== 0);
  return integer.subarray(first < 0 ? integer.length : first);
}

export class PublicKey {
  /** Such as `MD5=0fb8…`. It names a key, but only `equals` proves two keys the same. */
  readonly digest: string;
  readonly modulusBytes: number;

  private constructor(readonly der: Uint8Array) {
    const first = takeElement(takeElement(der, DER_SEQUENCE).content, DER_INTEGER);
    const modulus = withoutLeadingZeros(first.content);
    const exponent = withoutLeadingZeros(takeElement(first.rest, DER_INTEGER).content);
    if (modulus.length + exponent.length > LARGEST_KEY_BYTES) throw new Failure("it is far too large");
    const last = exponent.at(-1) ?? 0;
    if (last % 2 === 0 || (exponent.length === 1 && last === 1)) {
      throw new Failure("its RSA exponent is not an odd number above 1");
    }
    // Every program reads its own digest at its start, so this must not open libcrypto.
    this.digest = `MD5=${digestOf("md5", Uint8Array.of(...modulus, ...exponent))}`;
    this.modulusBytes = modulus.length;
  }

  /** `origin` names the file in errors. */
  static fromPem(pem: Uint8Array, origin: string): PublicKey {
    try {
      const base64 = PUBLIC_PEM.exec(fromBytes(pem))?.[1];
      if (base64 === undefined) throw new Failure("it has no 'RSA PUBLIC KEY' block");
      return new PublicKey(Uint8Array.fromBase64(base64));
    } catch (error) {
      const cause = error instanceof Failure ? error.message : "its encoding is damaged";
      throw new Failure(`Cannot read the public key in '${origin}': ${cause}`);
    }
  }

  /** The public half of an `EVP_PKEY`. */
  static fromHandle(handle: Deno.PointerValue): PublicKey {
    const crypto = libcrypto();
    if (handle === null || crypto.EVP_PKEY_get_base_id(handle) !== EVP_PKEY_RSA) {
      throw new Failure("the key is not an RSA key");
    }
    return new PublicKey(encodeDer(crypto.i2d_PublicKey, handle));
  }

  equals(other: PublicKey): boolean {
    return sameBytes(this.der, other.der);
  }

  toPem(): string {
    return toPem("RSA PUBLIC KEY", this.der);
  }
}

const handles = new FinalizationRegistry<Deno.PointerObject>((handle) => libcrypto().EVP_PKEY_free(handle));

export class PrivateKey {
  readonly publicKey: PublicKey;

  /** `handle` is an `EVP_PKEY`. */
  private constructor(readonly handle: Deno.PointerObject) {
    handles.register(this, handle);
    this.publicKey = PublicKey.fromHandle(handle);
  }

  static fromPem(pem: Uint8Array, origin: string): PrivateKey {
    const crypto = libcrypto();
    const source = crypto.BIO_new(crypto.BIO_s_mem());
    crypto.BIO_write(source, pem as Uint8Array<ArrayBuffer>, pem.length);
    const handle = crypto.PEM_read_bio_PrivateKey(source, null, null, cString(FIXED_PASSPHRASE));
    crypto.BIO_free(source);
    if (handle === null) throw opensslFailure(`Cannot read the private key in '${origin}'`);
    if (crypto.EVP_PKEY_get_base_id(handle) === EVP_PKEY_RSA) return new PrivateKey(handle);
    crypto.EVP_PKEY_free(handle);
    throw new Failure(`Cannot use the private key in '${origin}': it is not an RSA key`);
  }

  static generate(bits: number): PrivateKey {
    const crypto = libcrypto();
    const generator = crypto.EVP_PKEY_CTX_new_id(EVP_PKEY_RSA, null);
    const result = new BigUint64Array(1);
    const made = crypto.EVP_PKEY_keygen_init(generator) > 0 &&
      crypto.EVP_PKEY_CTX_ctrl_str(generator, cString("rsa_keygen_bits"), cString(`${bits}`)) > 0 &&
      crypto.EVP_PKEY_keygen(generator, result) > 0;
    crypto.EVP_PKEY_CTX_free(generator);
    if (!made) throw opensslFailure(`Unable to generate a key of ${bits} bits`);
    return new PrivateKey(Deno.UnsafePointer.create(result[0])!);
  }

  toPem(): string {
    return toPem("RSA PRIVATE KEY", encodeDer(libcrypto().i2d_PrivateKey, this.handle));
  }

  /** A self-signed `X509`, for the caller to free. It only carries the key: peers ignore the rest. */
  makeCertificate(): Deno.PointerValue {
    const MBSTRING_ASC = 0x1001;
    const TEN_YEARS = 3650n * 86400n;
    const crypto = libcrypto();
    const certificate = crypto.X509_new();
    const name = crypto.X509_get_subject_name(certificate);
    crypto.X509_NAME_add_entry_by_txt(name, cString("CN"), MBSTRING_ASC, toBytes("a"), 1, -1, 0);
    crypto.X509_set_issuer_name(certificate, name);
    crypto.X509_gmtime_adj(crypto.X509_getm_notBefore(certificate), 0n);
    crypto.X509_gmtime_adj(crypto.X509_getm_notAfter(certificate), TEN_YEARS);
    crypto.X509_set_pubkey(certificate, this.handle);
    if (crypto.X509_sign(certificate, this.handle, crypto.EVP_sha384()) > 0) return certificate;
    crypto.X509_free(certificate);
    throw opensslFailure("Cannot sign a certificate with this host's key");
  }
}
