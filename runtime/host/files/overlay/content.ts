/** The content of files in an overlay. */
import { SystemError } from "../../../base/errors.ts";
import type { FileReader, FileStatus, OpenFile } from "../file_system.ts";

/** Bytes in memory; or a whole file of the base; or, with neither, a stretch that was too large to keep. */
export interface Piece {
  readonly size: number;
  readonly bytes?: Uint8Array;
  readonly origin?: string;
}

export function sizeOf(pieces: readonly Piece[]): number {
  return pieces.reduce((size, piece) => size + piece.size, 0);
}

export class PieceReader implements OpenFile {
  private nextRead = 0;
  private opened: { piece: Piece; file: OpenFile } | undefined;

  constructor(
    private readonly base: FileReader,
    readonly pieces: readonly Piece[],
    private readonly fileStatus: FileStatus,
    private readonly path: string,
  ) {}

  status(): FileStatus {
    return this.fileStatus;
  }

  read(buffer: Uint8Array, position?: number): number {
    let offset = position ?? this.nextRead;
    for (const piece of this.pieces) {
      if (offset < piece.size) {
        const count = this.readPiece(piece, buffer.subarray(0, piece.size - offset), offset);
        if (position === undefined) this.nextRead += count;
        return count;
      }
      offset -= piece.size;
    }
    return 0;
  }

  private readPiece(piece: Piece, buffer: Uint8Array, offset: number): number {
    if (piece.bytes) {
      buffer.set(piece.bytes.subarray(offset, offset + buffer.length));
      return buffer.length;
    }
    if (piece.origin === undefined) {
      throw new SystemError(
        "EFBIG",
        `Cannot read '${this.path}': a dry run does not keep so large a download`,
      );
    }
    if (this.opened?.piece !== piece) {
      this.close();
      this.opened = { piece, file: this.base.openFile(piece.origin) };
    }
    return this.opened.file.read(buffer, offset);
  }

  close(): void {
    this.opened?.file.close();
    this.opened = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/** A file of the base whose content is unchanged, read as a stream so that /proc and devices work. */
export class BaseReader implements OpenFile {
  constructor(
    private readonly file: OpenFile,
    private readonly fileStatus: FileStatus,
    readonly origin: string,
  ) {}

  status(): FileStatus {
    return this.fileStatus;
  }

  read(buffer: Uint8Array, position?: number): number {
    return this.file.read(buffer, position);
  }

  dataFrom(position: number): { start: number; end: number } | undefined {
    return this.file.dataFrom?.(position);
  }

  release(): number | undefined {
    return this.file.release?.();
  }

  close(): void {
    this.file.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
