import { ConnectionFailure } from "./errors.ts";
import type { KeyStore } from "./key_store.ts";
import type { PublicKey } from "./keys.ts";
import { TlsContext, type TlsSession, type TlsSettings } from "./tls.ts";

export interface ClientSettings {
  readonly keys: KeyStore;
  /** The account that this process runs as. */
  readonly user: string;
  /** `tls_ciphers` and `tls_min_version`. */
  readonly tls?: TlsSettings;
  /** `copyfrom_restrict_keys`: when given, the only digests that a server may have. */
  readonly restrictKeys?: readonly string[];
  /** Told of each key that is taken on trust. */
  readonly onNewKey?: (digest: string) => void;
  /** Told of each server that welcomes this host, for the last-seen records. */
  readonly onContact?: (digest: string, address: string) => void;
}

/** This host as a client: the key that it shows, and the servers that it believes. */
export class ClientIdentity {
  #context: TlsContext | undefined;

  constructor(readonly settings: ClientSettings) {}

  startSession(): TlsSession {
    this.#context ??= new TlsContext(this.settings.keys.ownKey(), this.settings.tls);
    return this.#context.startSession("client");
  }

  /** Throws unless the server's key is trusted, or `acceptNew` takes it on trust now. */
  checkServer(key: PublicKey, address: string, acceptNew: () => boolean): void {
    const { keys, user, restrictKeys, onNewKey } = this.settings;
    if (restrictKeys && !restrictKeys.includes(key.digest)) {
      throw new ConnectionFailure(`its key ${key.digest} is not in copyfrom_restrict_keys`);
    }
    if (keys.isTrusted(user, key, address)) return;
    if (!acceptNew()) {
      throw new ConnectionFailure(`TRUST FAILED, server presented untrusted key: ${key.digest}`);
    }
    keys.trust(user, key);
    onNewKey?.(key.digest);
  }
}
