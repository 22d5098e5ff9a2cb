/** Hails many hosts, some at a time, and sums up the outcome. */
import { toBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import type { FileSystem } from "../../host/files/file_system.ts";
import { parseEndpoint } from "../../net/endpoint.ts";
import type { Log } from "../../output/log.ts";
import { hail, type HailOptions } from "./hail.ts";

const NOT_RUN = 255;
const MOST_FAILURES_COUNTED = 100;

export interface Round extends HailOptions {
  /** Each `HOST` or `HOST:PORT`. */
  readonly hosts: readonly string[];
  readonly defaultPort: number;
  readonly atOnce: number;
  /** When given, each host's output goes to a file there. */
  readonly outputDirectory: string | undefined;
  readonly files: FileSystem;
  readonly log: Log;
}

/** Starts the host's file afresh, and gives the way to add a line to it. */
function fileWriter(files: FileSystem, directory: string, name: string): (line: string) => void {
  const path = joinPath(directory, `${name.replaceAll("/", "_")}_runagent.out`);
  files.makeDirectories(directory, 0o700);
  files.writeFile(path, new Uint8Array());
  return (line) => files.appendFile(path, toBytes(`${line}\n`));
}

async function hailOne(entry: string, round: Round): Promise<number> {
  const { log, files, outputDirectory, defaultPort, hosts } = round;
  try {
    const { host, port } = parseEndpoint(entry, defaultPort);
    log.info(`Hailing ${host} : ${port}`);
    const sharesName = () =>
      hosts.some((other) => other !== entry && (other === host || other.startsWith(`${host}:`)));
    const print = outputDirectory === undefined
      ? (line: string) => log.print(line)
      : fileWriter(files, outputDirectory, sharesName() ? `${host}_${port}` : host);
    return await hail({ host, port }, round, print) ?? NOT_RUN;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    log.error(`Failed to hail ${entry}: ${error.message}`);
    return NOT_RUN;
  }
}

/** The exit status: that of the command for one host, and for several the count of those that failed. */
export async function hailAll(round: Round): Promise<number> {
  const waiting = round.hosts.values();
  const codes: number[] = [];
  async function work(): Promise<void> {
    for (const entry of waiting) codes.push(await hailOne(entry, round));
  }
  await Promise.all(Array.from({ length: Math.min(Math.max(1, round.atOnce), round.hosts.length) }, work));
  if (codes.length === 1) return codes[0] & 0xff;
  return Math.min(codes.filter((code) => code !== 0).length, MOST_FAILURES_COUNTED);
}
