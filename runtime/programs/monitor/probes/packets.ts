/** Counts packets by kind, from the output of a tcpdump that runs beside the monitor. */
import { encodeText } from "../../../base/bytes.ts";
import { messageOf } from "../../../base/errors.ts";
import { basename } from "../../../base/paths.ts";
import type { FileReader } from "../../../host/files/file_system.ts";
import { spawnAsync } from "../../../host/processes/async_child.ts";
import { splitCommandLine } from "../../../host/processes/command_line.ts";
import type { Log } from "../../../output/log.ts";
import { PACKET_KINDS } from "../catalogue.ts";
import type { Sample } from "../sample.ts";

interface Packet {
  readonly kind: keyof typeof PACKET_KINDS;
  readonly from: string;
  readonly to: string;
}

const ENDPOINT = String.raw`(\d+\.\d+\.\d+\.\d+|[\da-f]*:[\da-f:]+)(?:\.(\d+))?`;
const PACKET = new RegExp(String.raw`(?:^|\s)${ENDPOINT} > ${ENDPOINT}: (.*)`);
const USUAL_PLACES = ["/usr/sbin/tcpdump", "/usr/bin/tcpdump", "/usr/local/sbin/tcpdump"];
/** A flood from forged addresses must not fill the memory. */
const MOST_SOURCES = 10_000;

function tcpKind(flags: string): Packet["kind"] {
  if (flags.includes("S")) return "tcpsyn";
  if (flags.includes("F")) return "tcpfin";
  return flags.includes(".") && !flags.includes("R") ? "tcpack" : "tcpmisc";
}

export function packetIn(line: string, previous = ""): Packet | undefined {
  // After a tab comes the packet that an ICMP error quotes; with -v its addresses are on the next line.
  const isQuoted = line.startsWith("\t") || line.startsWith(" ") && previous.startsWith("\t");
  const match = isQuoted ? null : PACKET.exec(line);
  if (!match) return undefined;
  const [, from, fromPort, to, toPort, rest] = match;
  if (fromPort === undefined) return rest.includes("ICMP") ? { kind: "icmp", from, to } : undefined;
  if (fromPort === "53" || toPort === "53") return { kind: "dns", from, to };
  const flags = /^Flags \[(.*?)\]/.exec(rest)?.[1];
  return { kind: flags === undefined ? "udp" : tcpKind(flags), from, to };
}

/** Undefined when no command is given and tcpdump is not installed. */
export function tcpdumpArguments(files: FileReader, command: string | undefined): string[] | undefined {
  const installed = USUAL_PLACES.find((path) => files.stat(path));
  const line = command ?? (installed && `${installed} -p -t`);
  if (line === undefined) return undefined;
  const [program, ...rest] = splitCommandLine(line);
  // Whole lines at once, and addresses as numbers.
  return [program, ...basename(program) === "tcpdump" ? ["-l", "-n"] : [], ...rest];
}

async function eachLine(stream: ReadableStream<Uint8Array>, take: (line: string) => void): Promise<void> {
  const decoder = new TextDecoder();
  let unfinished = "";
  for await (const chunk of stream) {
    const lines = (unfinished + decoder.decode(chunk, { stream: true })).split("\n");
    unfinished = lines.pop() ?? "";
    lines.forEach(take);
  }
}

export class PacketCounter {
  private running: { argv: string; child: Deno.ChildProcess; ended: Promise<void> } | undefined;
  private counts = new Map<string, Map<string, number>>();
  private own: ReadonlySet<string> = new Set();

  constructor(private readonly ownAddresses: () => readonly string[], private readonly log: Log) {}

  /** Adds what was counted since the last time. */
  readonly probe = (sample: Sample): void => {
    if (!this.running) return;
    for (const name of Object.keys(PACKET_KINDS).flatMap((kind) => [`${kind}_in`, `${kind}_out`])) {
      sample.setCounts(name, this.counts.get(name) ?? new Map());
    }
    this.counts = new Map();
  };

  /** Has this command running, or none; one that has ended is started again. */
  async follow(argv: readonly string[] | undefined): Promise<void> {
    if (argv) this.own = new Set(this.ownAddresses());
    if (this.running?.argv === argv?.join("\0")) return;
    const old = this.running;
    this.running = undefined;
    try {
      old?.child.kill();
    } catch { /* It has just ended by itself. */ }
    await old?.ended;
    if (argv) this.start(argv);
  }

  private start(argv: readonly string[]): void {
    try {
      const child = spawnAsync(argv, { stdout: "piped", stderr: "piped" });
      this.counts = new Map();
      this.running = { argv: argv.join("\0"), child, ended: this.listen(child, argv[0]) };
    } catch (error) {
      this.log.error(
        `Packets are not counted, since '${argv[0]}' did not start: ${encodeText(messageOf(error))}`,
      );
    }
  }

  private async listen(child: Deno.ChildProcess, program: string): Promise<void> {
    let lastWords = "";
    let previous = "";
    const [{ code }] = await Promise.all([
      child.status,
      eachLine(child.stdout, (line) => {
        this.count(packetIn(line, previous));
        previous = line;
      }),
      eachLine(child.stderr, (line) => lastWords = `: ${encodeText(line)}`),
    ]);
    if (this.running?.child !== child) return;
    this.running = undefined;
    this.log.error(`Packets are not counted, since '${program}' ended with code ${code}${lastWords}`);
  }

  private count(packet: Packet | undefined): void {
    if (packet && this.own.has(packet.to)) this.add(`${packet.kind}_in`, packet.from);
    if (packet && this.own.has(packet.from)) this.add(`${packet.kind}_out`, packet.to);
  }

  private add(name: string, address: string): void {
    const sources = this.counts.get(name) ?? new Map<string, number>();
    const source = sources.has(address) || sources.size < MOST_SOURCES ? address : "(others)";
    this.counts.set(name, sources.set(source, (sources.get(source) ?? 0) + 1));
  }
}
