import { Failure } from "../base/errors.ts";
import { openKeyTool } from "../programs/keytools/key_tool.ts";
import { forgetHost, hostTable, isDigest, trustKeyFile } from "../programs/keytools/known_hosts.ts";
import { createKeyPair, readPublicKey } from "../net/key_store.ts";
import { UsageError } from "./arguments.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

const DEFAULT_BITS = 2048;
const NO_SUCH_DIGEST = 252;
const NO_SUCH_HOST = 253;

function keyBits(text = `${DEFAULT_BITS}`): number {
  const bits = Number(text);
  if (Number.isInteger(bits) && bits >= 1024 && bits <= 16384) return bits;
  throw new UsageError(`--key-type takes a number of bits from 1024 to 16384, not '${text}'`);
}

export const program = defineProgram({
  name: "cf-key",
  summary: "Makes this host's key pair, and manages the keys of its peers.",
  flags: {
    "output-file": { short: "f", value: "BASE", doc: "Write the pair to BASE.priv and BASE.pub" },
    "key-type": { short: "T", value: "BITS", doc: "The size of the RSA key; 2048 by default" },
    "print-digest": { short: "p", value: "FILE", doc: "Print the digest of a public key" },
    "trust-key": { short: "t", value: "[[USER@]IP:]FILE", doc: "Trust a peer's public key" },
    "show-hosts": { short: "s", doc: "List the peers that this host has seen" },
    "no-truncate": { short: "N", doc: "With -s, separate whole fields by tabs" },
    numeric: { short: "n", doc: "With -s, look up no names" },
    "remove-keys": { short: "r", value: "HOST", doc: "Forget the peer with this name, address or digest" },
    "force-removal": { short: "x", doc: "With -r, succeed even if the peer is unknown" },
    "install-license": { short: "l", value: "FILE", doc: "Refused: licences are for CFEngine Enterprise" },
    ...LOG_FLAGS,
    timestamp: { doc: LOG_FLAGS.timestamp.doc },
  },
  main(args, log) {
    if (args.operands.length > 0) throw new UsageError(`unexpected argument '${args.operands[0]}'`);
    if (args.has("install-license")) {
      throw new Failure("License installation only applies to CFEngine Enterprise");
    }
    using tool = openKeyTool(log);
    const { files, keys, state } = tool;
    const [digestOf, trusted, removed, base] =
      (["print-digest", "trust-key", "remove-keys", "output-file"] as const)
        .map((flag) => args.value(flag));
    if (digestOf !== undefined) {
      log.print(readPublicKey(files, digestOf).digest);
    } else if (args.has("show-hosts")) {
      log.print(hostTable(state, { tabs: args.has("no-truncate"), numeric: args.has("numeric") }).join("\n"));
    } else if (trusted !== undefined) {
      if (!trustKeyFile(files, keys, state, trusted)) {
        log.info("The key is trusted; IP:FILE would record its address too");
      }
    } else if (removed !== undefined) {
      if (forgetHost(keys, state, removed) > 0 || args.has("force-removal")) return 0;
      log.error(`Unable to remove '${removed}': this host has no key and no last-seen record of it`);
      return isDigest(removed) ? NO_SUCH_DIGEST : NO_SUCH_HOST;
    } else {
      const bits = keyBits(args.value("key-type"));
      const key = base === undefined ? keys.createOwnKey(bits) : createKeyPair(files, base, bits);
      log.info(`Made the key pair ${key.publicKey.digest}`);
    }
    return 0;
  },
});

if (import.meta.main) await start(program);
