import { fromBytes } from "../base/bytes.ts";
import { Failure } from "../base/errors.ts";
import { basename, joinPath } from "../base/paths.ts";
import { PROTOCOL_NAMES } from "../controls/common.ts";
import { currentUserName } from "../host/current_user.ts";
import type { FileSystem } from "../host/files/file_system.ts";
import { openKeyTool } from "../programs/keytools/key_tool.ts";
import { printListing, printStatus, saveFile, type SaveOptions } from "../programs/keytools/net_commands.ts";
import type { ServerClient } from "../net/client.ts";
import { parseEndpoint } from "../net/endpoint.ts";
import { Refusal } from "../net/errors.ts";
import { ConnectionPool } from "../net/pool.ts";
import { Arguments, UsageError } from "./arguments.ts";
import { defineProgram, LOG_FLAGS, start } from "./program.ts";

type Action = (client: ServerClient, host: string) => void;

/** Scripts compare the text for `help` with CFEngine's. */
const COMMANDS = new Map([
  ["help", ["help [command]", "Prints general help or per topic", "You did it, you used the help command!"]],
  ["connect", [
    "[-H HOSTS] connect",
    "Tests that each host answers and trusts this one",
    "No request is sent.",
  ]],
  ["stat", [
    "stat PATH",
    "Says what kind of file a path is",
    "A missing path and a forbidden one look the same.",
  ]],
  ["get", [
    "get PATH [-o FILE] [-j COUNT]",
    "Downloads a file",
    "It keeps its last name, in the working directory, unless -o gives another; - is standard output.\n" +
    "With -j there are COUNT downloads, and %d in either path counts them from 0.",
  ]],
  ["opendir", ["opendir PATH", "Lists a directory", "The names come in no order."]],
]);

const GET_FLAGS = {
  output: { short: "o", value: "FILE", doc: "Where the file goes" },
  jobs: { short: "j", value: "COUNT", doc: "How many downloads" },
} as const;

function helpOn(topic: string | undefined): string {
  if (topic === undefined) {
    const lines = [...COMMANDS.values()].map(([usage, summary]) => `  cf-net ${usage.padEnd(31)} ${summary}`);
    return ["Commands:", ...lines, "For the options, see cf-net --help."].join("\n");
  }
  const entry = COMMANDS.get(topic);
  if (!entry) throw new UsageError(`unknown help topic '${topic}'`);
  return `Command:     ${topic}\nUsage:       cf-net ${entry[0]}\nDescription: ${entry[1]}\n\n${entry[2]}`;
}

function onePath(command: string, operands: readonly string[]): string {
  if (operands.length !== 1) throw new UsageError(`${command} takes one path`);
  return operands[0];
}

function getAction(words: string[], options: SaveOptions): Action {
  const args = new Arguments(GET_FLAGS, words);
  const path = onePath("get", args.operands);
  const output = args.value("output") ?? basename(path);
  const jobs = Number(args.value("jobs") ?? 1);
  if (!Number.isInteger(jobs) || jobs < 1) throw new UsageError("--jobs takes a whole number above 0");
  return (client) => {
    for (let job = 0; job < jobs; job++) {
      const numbered = (text: string) => args.has("jobs") ? text.replaceAll("%d", `${job}`) : text;
      saveFile(client, numbered(path), numbered(output), options);
    }
  };
}

function actionFor(command: string, words: string[], options: SaveOptions): Action {
  const { log } = options;
  if (command === "connect") {
    return (_, host) => log.print(`Connected & authenticated successfully to '${host}'`);
  }
  if (command === "get") return getAction(words, options);
  const path = onePath(command, words);
  if (command === "opendir") return (client) => printListing(client, path, log);
  return (client, host) => printStatus(client, host, path, log);
}

function policyServer(files: FileSystem, workDirectory: string): string {
  const path = joinPath(workDirectory, "policy_server.dat");
  const host = files.stat(path) && fromBytes(files.readFile(path)).trim();
  if (!host) throw new UsageError(`no host: use --host, or bootstrap so that '${path}' names one`);
  return host;
}

export const program = defineProgram({
  name: "cf-net",
  summary: "Sends single requests to cf-serverd, taking its key on trust.",
  operands: `${[...COMMANDS.keys()].join("|")} [ARGUMENTS]`,
  stopAtOperand: true,
  flags: {
    host: {
      short: "H",
      value: "HOSTS",
      doc: "The servers, each HOST or HOST:PORT; the policy server by default",
    },
    "tls-version": { short: "t", value: "VERSION", doc: "The lowest TLS version to accept" },
    ciphers: { short: "c", value: "LIST", doc: "The TLS ciphers to offer" },
    protocol: {
      short: "p",
      value: "NAME",
      doc: "The newest protocol to speak: tls, cookie, filestream or latest",
    },
    stats: { short: "s", doc: "Print the sizes of each delta transfer to standard error" },
    ...LOG_FLAGS,
  },
  main(args, log) {
    const [typed = "", ...words] = args.operands;
    const command = typed.toLowerCase();
    if (!COMMANDS.has(command)) {
      throw new UsageError(`'${typed}' is not one of ${[...COMMANDS.keys()].join(", ")}`);
    }
    if (command === "help") {
      log.print(helpOn(words[0]));
      return 0;
    }
    using tool = openKeyTool(log);
    const act = actionFor(command, words, { files: tool.files, log, showsStatistics: args.has("stats") });
    const hosts = args.has("host") ? args.list("host") : [policyServer(tool.files, tool.directories.work)];
    using pool = new ConnectionPool({
      keys: tool.keys,
      user: currentUserName(),
      protocolVersion: args.choice("protocol", PROTOCOL_NAMES),
      tls: { ciphers: args.value("ciphers"), minimumVersion: args.value("tls-version") },
      onNewKey: (digest) => log.notice(`Trusting new key: ${digest}`),
    });
    let status = 0;
    for (const host of hosts) {
      try {
        act(pool.connect({ ...parseEndpoint(host), trustKey: true }), host);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        log.error(error.message);
        if (command === "connect") log.print(`Failed to connect to '${host}'`);
        if (command === "stat" && error instanceof Refusal) log.print(`Could not stat: '${words[0]}'`);
        status = 1;
      }
    }
    return status;
  },
});

if (import.meta.main) await start(program);
