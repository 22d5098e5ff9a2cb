/** Deno keeps /proc and /sys from a confined program, even for reading, so the supervisor reads them. */
import { supervised } from "../../supervisor.ts";
import type { FileStatus, OpenFile } from "../file_system.ts";

export interface ReadingService {
  status(path: string, follow: boolean): FileStatus | undefined;
  list(path: string): string[];
  readLink(path: string): string;
  readFile(path: string): Uint8Array;
  listAttributes(path: string): string[];
  /** The type in its SELinux label. */
  securityType(path: string): string | undefined;
}

const KERNEL_PATH = /^\/(?:proc|sys)(?:\/|$)/;

export function supervisedReading(): ReadingService | undefined {
  return supervised<ReadingService>("reading");
}

/** The supervisor, if it must be asked about this path. */
export function readerOfKernelPath(path: string): ReadingService | undefined {
  return KERNEL_PATH.test(path) ? supervisedReading() : undefined;
}

/** A snapshot of a regular file in /proc or /sys; undefined for any other. */
export function openKernelFile(path: string): OpenFile | undefined {
  const supervisor = readerOfKernelPath(path);
  const status = supervisor?.status(path, true);
  if (!supervisor || status?.kind !== "file") return undefined;
  const bytes = supervisor.readFile(path);
  let nextRead = 0;
  return {
    status: () => status,
    read(buffer, position) {
      const piece = bytes.subarray(position ?? nextRead).subarray(0, buffer.length);
      buffer.set(piece);
      if (position === undefined) nextRead += piece.length;
      return piece.length;
    },
    close() {},
    [Symbol.dispose]() {},
  };
}
