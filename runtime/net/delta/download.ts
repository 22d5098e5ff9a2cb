import { SystemError } from "../../base/errors.ts";
import type { FileReader, Location, OpenFile } from "../../host/files/file_system.ts";
import type { FileServer, RemoteFile } from "../client.ts";
import { Basis } from "./basis.ts";
import { EMPTY_SIGNATURE } from "./format.ts";
import { Patcher, type Sink } from "./patcher.ts";

/** The sizes of the three things that made a transfer. */
export interface TransferSizes {
  readonly basis: number;
  readonly signature: number;
  readonly delta: number;
}

/** A copy that cannot be read only makes the transfer longer. */
function openOldCopy(files: FileReader, location: Location): OpenFile | undefined {
  try {
    return files.lstat(location)?.kind === "file" ? files.openFile(location) : undefined;
  } catch (error) {
    if (error instanceof SystemError) return undefined;
    throw error;
  }
}

/** As `download`, but what the old copy has does not travel. The server must send deltas. */
export function downloadChanges(
  server: FileServer,
  { path, size }: RemoteFile,
  old: { readonly files: FileReader; readonly location: Location } | undefined,
  sink: Sink,
): TransferSizes {
  using file = old && openOldCopy(old.files, old.location);
  const basis = file && new Basis(file), signature = basis?.signature ?? EMPTY_SIGNATURE;
  const patcher = new Patcher(size, sink, basis);
  let delta = 0;
  server.downloadDelta(path, signature, (bytes) => {
    delta += bytes.length;
    patcher.push(bytes);
  });
  patcher.finish();
  return { basis: basis?.size ?? 0, signature: signature.length, delta };
}
