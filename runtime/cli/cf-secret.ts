import { fromBytes } from "../base/bytes.ts";
import { Failure } from "../base/errors.ts";
import type { FileSystem } from "../host/files/file_system.ts";
import { readAllStandardInput } from "../host/self/standard_streams.ts";
import { openKeyTool } from "../programs/keytools/key_tool.ts";
import { keyFileOf } from "../programs/keytools/known_hosts.ts";
import { decryptSecret, encryptSecret, splitSecret } from "../programs/keytools/secrets.ts";
import { readPrivateKey, readPublicKey } from "../net/key_store.ts";
import type { PrivateKey, PublicKey } from "../net/keys.ts";
import { UsageError } from "./arguments.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

const COMMANDS = ["encrypt", "decrypt", "print-headers"];
const OWN_NAMES = ["localhost", "127.0.0.1", "::1"];

type Tool = ReturnType<typeof openKeyTool>;

function readInput(files: FileSystem, path: string): Uint8Array {
  return path === "-" ? readAllStandardInput() : files.readFile(path);
}

function recipients({ files, keys, state }: Tool, keyFiles: string[], hosts: string[]): PublicKey[] {
  const own = `${keys.ownBase}.pub`;
  const paths = [
    ...keyFiles,
    ...hosts.map((host) => OWN_NAMES.includes(host) ? own : keyFileOf(keys, state, host)),
  ];
  return (paths.length > 0 ? paths : [own]).map((path) => readPublicKey(files, path));
}

function decryptionKey({ files, keys }: Tool, keyFiles: string[], hosts: string[]): PrivateKey {
  if (keyFiles.length + hosts.length > 1) throw new UsageError("decrypt takes one key or host only");
  if (keyFiles.length > 0) return readPrivateKey(files, keyFiles[0]);
  if (hosts.length === 0 || OWN_NAMES.includes(hosts[0])) return keys.ownKey();
  throw new Failure(`This host has no private key of '${hosts[0]}': name its file with --key`);
}

export const program = defineProgram({
  name: "cf-secret",
  summary: "Encrypts a file for some hosts, or decrypts one with this host's key.",
  operands: "encrypt|decrypt|print-headers FILE",
  flags: {
    key: {
      short: "k",
      value: "FILES",
      doc: "Public keys to encrypt for, or the private key to decrypt with",
    },
    host: { short: "H", value: "HOSTS", doc: "Hosts to encrypt for; this one by default" },
    output: { short: "o", value: "FILE", doc: "Where the result goes; - is standard output" },
    ...LOG_FLAGS,
  },
  main(args, log) {
    const [command, input, surplus] = args.operands;
    if (!COMMANDS.includes(command)) {
      throw new UsageError(`the first argument must be ${COMMANDS.join(" or ")}`);
    }
    if (input === undefined || surplus !== undefined) throw new UsageError(`${command} takes one file, or -`);
    using tool = openKeyTool(log);
    if (command === "print-headers") {
      log.print(splitSecret(readInput(tool.files, input), input).headers.join("\n"));
      return 0;
    }
    const output = args.value("output");
    if (output === undefined) throw new UsageError("no output file specified: use --output");
    const content = readInput(tool.files, input);
    const result = command === "encrypt"
      ? encryptSecret(content, recipients(tool, args.list("key"), args.list("host")))
      : decryptSecret(content, decryptionKey(tool, args.list("key"), args.list("host")), input);
    if (output === "-") log.write(fromBytes(result));
    else tool.files.writeFile(output, result, 0o600);
    return 0;
  },
});

if (import.meta.main) await start(program);
