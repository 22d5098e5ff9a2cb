/** A file's next content in an overlay. Local copies are kept as references. */
import { SystemError } from "../../../base/errors.ts";
import type { BackendStagedFile } from "../backend.ts";
import type { FileStatus, NewMetadata, OpenFile } from "../file_system.ts";
import { readAll } from "../read_all.ts";
import { BaseReader, type Piece, PieceReader } from "./content.ts";

/** How much of a file that arrives in pieces is kept for later promises to read. */
const MOST_STREAMED_BYTES = 16 << 20;

export class OverlayStagedFile implements BackendStagedFile {
  readonly writesInPlace = false;
  private readonly pieces: Piece[] = [];
  private heldBytes = 0;
  private isInstalled = false;

  constructor(
    private readonly path: string,
    private readonly install: (content: Piece[], metadata: NewMetadata) => void,
  ) {}

  write(bytes: Uint8Array): void {
    const isKept = this.heldBytes < MOST_STREAMED_BYTES;
    if (isKept) this.heldBytes += bytes.length;
    this.pieces.push({ size: bytes.length, bytes: isKept ? bytes.slice() : undefined });
  }

  append(source: OpenFile, { size }: FileStatus): void {
    if (source instanceof PieceReader) this.pieces.push(...source.pieces);
    else if (source instanceof BaseReader && size > 0) this.pieces.push({ size, origin: source.origin });
    else this.write(readAll(source, MOST_STREAMED_BYTES));
  }

  reveal(): string {
    throw new SystemError("EROFS", `Cannot show the new content of '${this.path}' to a command in a dry run`);
  }

  commit(metadata: NewMetadata = {}): void {
    this.install(this.pieces, metadata);
    this.isInstalled = true;
  }

  /** Memory needs no flush. */
  prepare(): void {}

  hasReplaced(): boolean {
    return this.isInstalled;
  }

  close(): void {}

  [Symbol.dispose](): void {}
}
