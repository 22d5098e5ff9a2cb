/** The commands of cf-net. */
import { fromBytes } from "../../base/bytes.ts";
import { Failure } from "../../base/errors.ts";
import type { FileKind, FileSystem } from "../../host/files/file_system.ts";
import type { ServerClient } from "../../net/client.ts";
import { downloadChanges, type TransferSizes } from "../../net/delta/download.ts";
import type { Log } from "../../output/log.ts";

const KINDS: Readonly<Record<FileKind, { readonly noun: string; readonly typeBits: number }>> = {
  file: { noun: "a regular file", typeBits: 0o100000 },
  directory: { noun: "a directory", typeBits: 0o40000 },
  symlink: { noun: "a symbolic link", typeBits: 0o120000 },
  fifo: { noun: "a named pipe (FIFO)", typeBits: 0o10000 },
  socket: { noun: "a socket", typeBits: 0o140000 },
  char: { noun: "a character device", typeBits: 0o20000 },
  block: { noun: "a block device", typeBits: 0o60000 },
};

/** `host` is the server as the user wrote it. */
export function printStatus(client: ServerClient, host: string, path: string, log: Log): void {
  const { kind, mode, size, uid, gid, atime, mtime } = client.stat(path);
  log.info(
    `Detailed stat output:\nmode  = ${(KINDS[kind].typeBits | mode).toString(8)}, \tsize = ${size},\n` +
      `uid   = ${uid}, \tgid = ${gid},\natime = ${atime}, \tmtime = ${mtime}`,
  );
  log.print(`${host}:'${path}' is ${KINDS[kind].noun}`);
}

export function printListing(client: ServerClient, path: string, log: Log): void {
  log.print([".", "..", ...client.list(path)].join("\n"));
}

/** In the layout of CFEngine's, which scripts read. */
function statistics({ basis, signature, delta }: TransferSizes, size: number, output: string): string {
  return `Send signature statistics:\n  ${basis} bytes in (read from '${output}')\n` +
    `  ${signature} bytes out (sent to server)\nReceive delta statistics:\n` +
    `  ${delta} bytes in (received from server)\n  ${size} bytes out (written to '${output}')\n`;
}

export interface SaveOptions {
  readonly files: FileSystem;
  readonly log: Log;
  readonly showsStatistics: boolean;
}

/** A failed transfer leaves `output` as it was. `-` is standard output. */
export function saveFile(
  client: ServerClient,
  path: string,
  output: string,
  { files, log, showsStatistics }: SaveOptions,
): void {
  const { kind, size, mode } = client.stat(path);
  if (kind !== "file") {
    throw new Failure(`Cannot get '${path}' from ${client.name}: it is ${KINDS[kind].noun}`);
  }
  using staged = output === "-" ? undefined : files.stageFile(output, mode & 0o777);
  const sink = (bytes: Uint8Array) => staged ? staged.write(bytes) : log.write(fromBytes(bytes));
  if (client.sendsDeltas()) {
    const sizes = downloadChanges(client, { path, size }, staged && { files, location: output }, sink);
    if (showsStatistics) log.writeError(statistics(sizes, size, output));
  } else client.download({ path, size }, sink);
  if (!staged) return;
  staged.commit();
  log.info(`Saved '${path}' as '${output}'`);
}
