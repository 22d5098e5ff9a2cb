/** The system's OpenSSL: version 3, or else 1.1, as on RHEL 8. Both libraries come from the same one. */
import { messageOf, SystemError } from "../base/errors.ts";
import { lazyLibrary } from "./libc.ts";

/** Version 3 renamed these. */
const NAMES_IN_1_1: Readonly<Record<string, string>> = {
  EVP_PKEY_get_base_id: "EVP_PKEY_base_id",
  SSL_get1_peer_certificate: "SSL_get_peer_certificate",
};

let version: "3" | "1.1" | undefined;

function installedVersion(): "3" | "1.1" {
  const reasons: string[] = [];
  for (const candidate of ["3", "1.1"] as const) {
    try {
      lazyLibrary(`libcrypto.so.${candidate}`, {})();
      return candidate;
    } catch (error) {
      if (!(error instanceof SystemError) || error.code !== "ENOENT") throw error;
      reasons.push(messageOf(error).replace(/^.*must be installed: /, ""));
    }
  }
  throw new SystemError("ENOENT", `OpenSSL 3 or 1.1.1 must be installed: ${reasons.join("; ")}`);
}

function underOldNames<Symbols extends Deno.ForeignLibraryInterface>(symbols: Symbols): Symbols {
  const renamed = Object.keys(NAMES_IN_1_1).filter((name) => name in symbols)
    .map((name) => [name, { ...symbols[name], name: NAMES_IN_1_1[name] }]);
  return { ...symbols, ...Object.fromEntries(renamed) };
}

/** Like `lazyLibrary`. Declare the names of version 3. */
export function lazyOpenssl<const Symbols extends Deno.ForeignLibraryInterface>(
  library: "libcrypto" | "libssl",
  symbols: Symbols,
): () => Deno.DynamicLibrary<Symbols>["symbols"] {
  function open() {
    version ??= installedVersion();
    return lazyLibrary(`${library}.so.${version}`, version === "3" ? symbols : underOldNames(symbols))();
  }
  let table: Deno.DynamicLibrary<Symbols>["symbols"] | undefined;
  return () => table ??= open();
}
