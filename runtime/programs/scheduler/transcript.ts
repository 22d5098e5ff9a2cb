import { toBytes } from "../../base/bytes.ts";
import { canonify } from "../../base/canonify.ts";
import { Failure } from "../../base/errors.ts";
import { joinPath } from "../../base/paths.ts";
import { ctime } from "../../host/calendar.ts";
import type { Host } from "../../host/host.ts";
import type { Log } from "../../output/log.ts";

/** So that a command in an endless loop cannot fill the disk. */
export const LARGEST_TRANSCRIPT = 32 * 1024 * 1024;

const MOST_BYTES_KEPT = 512 * 1024 * 1024;
const TRANSCRIPT_NAME = /^cf_\w*?__(\d+)_/;

/** Removes the oldest transcripts, until the others fit their bound. */
export function removeOldTranscripts({ files, directories }: Host, mostBytes = MOST_BYTES_KEPT): void {
  const timeOf = (name: string) => Number(TRANSCRIPT_NAME.exec(name)?.[1] ?? 0);
  let bytes = 0;
  for (const name of files.list(directories.outputs).filter(timeOf).sort((a, b) => timeOf(b) - timeOf(a))) {
    const path = joinPath(directories.outputs, name), status = files.lstat(path);
    if (status?.kind === "file" && (bytes += status.size) > mostBytes) files.remove(path);
  }
}

/** The non-blank lines of one run, saved under outputs/ as they come. A run without any leaves no file. */
export class Transcript {
  readonly path: string;
  /** Held here too, so that a full disk can still be reported by mail. */
  readonly lines: string[] = [];
  #unfinished = "";
  #received = 0;
  #isSaved = true;

  constructor(private readonly host: Host, hostName: string, private readonly log: Log) {
    const now = host.now();
    const name = `cf_${hostName}__${now}_${ctime(new Date(now * 1000))}_${host.self.pid}`;
    this.path = joinPath(host.directories.outputs, canonify(name));
    // Process ids repeat, as in containers that share this folder.
    while (host.files.lstat(this.path)) this.path += "_";
  }

  /** Whether the file holds every line. */
  get isSaved(): boolean {
    return this.#isSaved;
  }

  /** False once it is full and drops what comes. */
  add(output: string): boolean {
    if (this.#received > LARGEST_TRANSCRIPT) return false;
    this.#received += output.length;
    const end = output.lastIndexOf("\n") + 1;
    if (end > 0) this.finish(output.slice(0, end));
    this.#unfinished += output.slice(end);
    if (this.#received <= LARGEST_TRANSCRIPT) return true;
    this.remark(`The output has passed ${LARGEST_TRANSCRIPT / 2 ** 20} MB, so the rest is dropped`);
    return false;
  }

  /** Adds a line of cf-execd's own, and logs it as an error. */
  remark(message: string): void {
    this.finish();
    this.log.error(message);
    this.#save([`cf-execd: ${message}`]);
  }

  /** Takes the line that is under way as complete. */
  finish(rest = ""): void {
    const lines = (this.#unfinished + rest).split("\n").filter((line) => /[^ \t\r\f\v]/.test(line));
    this.#unfinished = "";
    for (const line of lines) this.log.info(line);
    if (lines.length > 0) this.#save(lines);
  }

  #save(lines: readonly string[]): void {
    const { files, directories } = this.host;
    for (const line of lines) this.lines.push(line);
    if (!this.#isSaved) return;
    try {
      if (!files.stat(directories.outputs)) files.makeDirectories(directories.outputs, 0o700);
      if (this.lines.length === lines.length) removeOldTranscripts(this.host);
      files.appendFile(this.path, toBytes(`${lines.join("\n")}\n`), 0o600);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.#isSaved = false;
      this.log.error(`The output is not saved: ${error.message}`);
    }
  }
}
