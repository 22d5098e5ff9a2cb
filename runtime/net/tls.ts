/**
 * TLS through the system's libssl, on memory buffers: the caller owns the socket. Deno's own TLS does not check
 * the handshake signature of the version 1 certificates that CFEngine sends, so it would let anyone who knows a
 * host's public key pose as that host.
 */
import { Failure, messageOf } from "../base/errors.ts";
import { cString } from "../host/libc.ts";
import { lazyOpenssl } from "../host/openssl.ts";
import { ByteQueue } from "./byte_queue.ts";
import { ConnectionFailure } from "./errors.ts";
import { type PrivateKey, PublicKey } from "./keys.ts";
import { libcrypto, opensslFailure, takeOpensslReason } from "./libcrypto.ts";

const libssl = lazyOpenssl("libssl", {
  SSL_CTX_ctrl: { parameters: ["pointer", "i32", "i64", "pointer"], result: "i64" },
  SSL_CTX_free: { parameters: ["pointer"], result: "void" },
  SSL_CTX_new: { parameters: ["pointer"], result: "pointer" },
  SSL_CTX_set_cert_verify_callback: { parameters: ["pointer", "function", "pointer"], result: "void" },
  SSL_CTX_set_cipher_list: { parameters: ["pointer", "buffer"], result: "i32" },
  SSL_CTX_set_ciphersuites: { parameters: ["pointer", "buffer"], result: "i32" },
  SSL_CTX_set_num_tickets: { parameters: ["pointer", "usize"], result: "i32" },
  SSL_CTX_set_options: { parameters: ["pointer", "u64"], result: "u64" },
  SSL_CTX_set_verify: { parameters: ["pointer", "i32", "pointer"], result: "void" },
  SSL_CTX_use_PrivateKey: { parameters: ["pointer", "pointer"], result: "i32" },
  SSL_CTX_use_certificate: { parameters: ["pointer", "pointer"], result: "i32" },
  SSL_do_handshake: { parameters: ["pointer"], result: "i32" },
  SSL_free: { parameters: ["pointer"], result: "void" },
  SSL_get1_peer_certificate: { parameters: ["pointer"], result: "pointer" },
  SSL_get_error: { parameters: ["pointer", "i32"], result: "i32" },
  SSL_new: { parameters: ["pointer"], result: "pointer" },
  SSL_read: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  SSL_set_accept_state: { parameters: ["pointer"], result: "void" },
  SSL_set_bio: { parameters: ["pointer", "pointer", "pointer"], result: "void" },
  SSL_set_connect_state: { parameters: ["pointer"], result: "void" },
  SSL_shutdown: { parameters: ["pointer"], result: "i32" },
  SSL_write: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  TLS_method: { parameters: [], result: "pointer" },
});

const CONTROL = {
  mode: 33,
  sessionCache: 44,
  minimumVersion: 123,
  maximumVersion: 124,
  getMinimumVersion: 130,
} as const;
const RELEASE_IDLE_BUFFERS = 0x10n;
const NO_AUTOMATIC_CHAIN = 0x8n;
const NO_TICKETS_OR_RENEGOTIATION = (1n << 14n) | (1n << 30n);
const REQUIRE_PEER_CERTIFICATE = 3;
const ERROR_WANT_READ = 2;
const ERROR_ZERO_RETURN = 6;
const TLS_1_2 = 0x303n;
const TLS_1_3 = 0x304n;
const VERSIONS = new Map([["1.0", 0x301n], ["1.1", 0x302n], ["1.2", TLS_1_2], ["1.3", TLS_1_3]]);

/** The most plain text that one record carries. */
export const RECORD_BYTES = 16384;

export interface TlsSettings {
  /** OpenSSL's names, joined by colons. A TLS version with no cipher in the list is off. */
  readonly ciphers?: string;
  readonly minimumVersion?: string;
}

let skipChainCheck: Deno.PointerValue | undefined;
/** All sessions write to one `BIO`, and empty it at once: each of their own would stay as large as it ever was. */
let sharedOutgoing: Deno.PointerValue | undefined;
let scratch: Uint8Array<ArrayBuffer> | undefined;

/** Trust rests on the key alone. OpenSSL still verifies the handshake's signature against that key. */
function acceptAnyChain(): Deno.PointerValue {
  return skipChainCheck ??=
    new Deno.UnsafeCallback({ parameters: ["pointer", "pointer"], result: "i32" }, () => 1).pointer;
}

function restrictProtocol(context: Deno.PointerValue, { ciphers, minimumVersion }: TlsSettings): void {
  const ssl = libssl();
  const minimum = VERSIONS.get(minimumVersion || "1.2");
  if (!minimum) throw new Failure(`'${minimumVersion}' is not a TLS version: use 1.0, 1.1, 1.2 or 1.3`);
  // A new context has the floor of the host's OpenSSL configuration, which policy may only raise.
  const hostMinimum = ssl.SSL_CTX_ctrl(context, CONTROL.getMinimumVersion, 0n, null);
  if (minimum > hostMinimum) ssl.SSL_CTX_ctrl(context, CONTROL.minimumVersion, minimum, null);
  if (!ciphers) return;
  const names = ciphers.split(/[:, ]+/).filter((name) => name !== "");
  const modern = names.filter((name) => name.startsWith("TLS_")).join(":");
  const older = names.filter((name) => !name.startsWith("TLS_")).join(":");
  if (!modern && hostMinimum >= TLS_1_3) {
    throw new Failure(
      `The cipher list '${ciphers}' has none for TLS 1.3, which this host's OpenSSL configuration demands`,
    );
  }
  if (!modern) ssl.SSL_CTX_ctrl(context, CONTROL.maximumVersion, TLS_1_2, null);
  if (!older) ssl.SSL_CTX_ctrl(context, CONTROL.minimumVersion, TLS_1_3, null);
  const accepted = (!modern || ssl.SSL_CTX_set_ciphersuites(context, cString(modern)) === 1) &&
    (!older || ssl.SSL_CTX_set_cipher_list(context, cString(older)) === 1);
  if (!accepted) throw opensslFailure(`Cannot use the cipher list '${ciphers}'`);
}

const contexts = new FinalizationRegistry<Deno.PointerValue>((context) => libssl().SSL_CTX_free(context));

/** One host's key and settings, for any number of sessions. */
export class TlsContext {
  readonly #context = libssl().SSL_CTX_new(libssl().TLS_method());

  constructor(key: PrivateKey, settings: TlsSettings = {}) {
    const ssl = libssl();
    const context = this.#context;
    if (context === null) throw opensslFailure("OpenSSL cannot set up TLS under its present configuration");
    contexts.register(this, context);
    restrictProtocol(context, settings);
    ssl.SSL_CTX_set_options(context, NO_TICKETS_OR_RENEGOTIATION);
    ssl.SSL_CTX_set_num_tickets(context, 0n);
    ssl.SSL_CTX_ctrl(context, CONTROL.sessionCache, 0n, null);
    ssl.SSL_CTX_ctrl(context, CONTROL.mode, RELEASE_IDLE_BUFFERS | NO_AUTOMATIC_CHAIN, null);
    ssl.SSL_CTX_set_verify(context, REQUIRE_PEER_CERTIFICATE, null);
    ssl.SSL_CTX_set_cert_verify_callback(context, acceptAnyChain(), null);
    const certificate = key.makeCertificate();
    const usable = ssl.SSL_CTX_use_certificate(context, certificate) === 1 &&
      ssl.SSL_CTX_use_PrivateKey(context, key.handle) === 1;
    libcrypto().X509_free(certificate);
    if (!usable) throw opensslFailure("Cannot use this host's key for TLS");
  }

  startSession(role: "client" | "server"): TlsSession {
    const handle = libssl().SSL_new(this.#context);
    if (handle === null) throw opensslFailure("Cannot start a TLS session");
    if (role === "client") libssl().SSL_set_connect_state(handle);
    else libssl().SSL_set_accept_state(handle);
    return new TlsSession(handle);
  }
}

export class TlsSession {
  #handle: Deno.PointerValue;
  readonly #incoming = libcrypto().BIO_new(libcrypto().BIO_s_mem());
  readonly #outgoing = sharedOutgoing ??= libcrypto().BIO_new(libcrypto().BIO_s_mem());
  /** The bytes that are due on the socket. A failed handshake leaves its alert among them. */
  readonly output = new ByteQueue();

  constructor(handle: Deno.PointerObject) {
    this.#handle = handle;
    libcrypto().BIO_up_ref(this.#outgoing);
    libssl().SSL_set_bio(handle, this.#incoming, this.#outgoing);
  }

  /** Takes bytes that came from the socket. */
  feed(bytes: Uint8Array<ArrayBuffer>): void {
    this.#live();
    libcrypto().BIO_write(this.#incoming, bytes, bytes.length);
  }

  /** The key that the peer has proved to hold, or undefined while the handshake needs more input. */
  advanceHandshake(): PublicKey | undefined {
    const ssl = libssl();
    const handle = this.#live();
    libcrypto().ERR_clear_error();
    const result = ssl.SSL_do_handshake(handle);
    this.#collectOutput();
    if (result !== 1) {
      if (ssl.SSL_get_error(handle, result) === ERROR_WANT_READ) return undefined;
      throw new ConnectionFailure(`the TLS handshake failed: ${takeOpensslReason()}`);
    }
    const certificate = ssl.SSL_get1_peer_certificate(handle);
    if (certificate === null) throw new ConnectionFailure("the peer sent no certificate");
    try {
      return PublicKey.fromHandle(libcrypto().X509_get0_pubkey(certificate));
    } catch (error) {
      throw new ConnectionFailure(`the peer's certificate is unusable: ${messageOf(error)}`);
    } finally {
      libcrypto().X509_free(certificate);
    }
  }

  /** Adds the plain text of every whole record to `queue`. False once the peer has said goodbye. */
  decryptInto(queue: ByteQueue): boolean {
    const ssl = libssl();
    const handle = this.#live();
    const buffer = scratch ??= new Uint8Array(RECORD_BYTES);
    libcrypto().ERR_clear_error();
    let count: number;
    while ((count = ssl.SSL_read(handle, buffer, buffer.length)) > 0) queue.push(buffer.subarray(0, count));
    const error = ssl.SSL_get_error(handle, count);
    this.#collectOutput();
    if (error === ERROR_WANT_READ || error === ERROR_ZERO_RETURN) return error === ERROR_WANT_READ;
    throw new ConnectionFailure(`TLS failed: ${takeOpensslReason()}`);
  }

  /** Makes one record of up to `RECORD_BYTES`, and several of more. */
  encrypt(bytes: Uint8Array<ArrayBuffer>): void {
    const written = libssl().SSL_write(this.#live(), bytes, bytes.length);
    this.#collectOutput();
    if (written < bytes.length) throw new ConnectionFailure(`TLS failed: ${takeOpensslReason()}`);
  }

  sayGoodbye(): void {
    libssl().SSL_shutdown(this.#live());
    this.#collectOutput();
    libcrypto().ERR_clear_error();
  }

  dispose(): void {
    libssl().SSL_free(this.#handle);
    this.#handle = null;
  }

  #collectOutput(): void {
    const count = libcrypto().BIO_ctrl_pending(this.#outgoing);
    if (count > 0) libcrypto().BIO_read(this.#outgoing, this.output.extend(count), count);
  }

  /** Guards every use, since native code would crash on a freed session. */
  #live(): Deno.PointerObject {
    if (this.#handle === null) throw new ConnectionFailure("the connection is closed");
    return this.#handle;
  }
}
