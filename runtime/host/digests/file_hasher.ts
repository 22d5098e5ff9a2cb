/** Hashes open files on one thread: side by side in the WASM lanes, or natively where that is faster. */
import type { HashAlgorithm } from "../../../wasm-core/hash.ts";
import { LaneHasher, type LaneStream } from "../../../wasm-core/hash_lanes.ts";
import { SystemError } from "../../base/errors.ts";
import { systemError } from "../errno.ts";
import type { OpenFile } from "../files/file_system.ts";
import { NativeHasher } from "./native_hasher.ts";

const NATIVE_BUFFER_BYTES = 128 * 1024;

/** A digest is good only during the call. */
export type DigestReceiver = (result: Uint8Array | SystemError) => void;

class FileStream implements LaneStream {
  #position = 0;
  hasEnded = false;
  #error: SystemError | undefined;

  constructor(
    private readonly file: OpenFile,
    private readonly size: number,
    private readonly receive: DigestReceiver,
  ) {}

  read(buffer: Uint8Array): number {
    if (this.hasEnded) return 0;
    try {
      const count = this.file.read(buffer);
      this.#position += count;
      // A short read that ends at the stated size saves asking again. Any other is no proof of the end.
      this.hasEnded = count === 0 || (this.#position === this.size && count < buffer.length);
      return count;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      this.#error = error;
      this.hasEnded = true;
      return 0;
    }
  }

  finish(digest: Uint8Array): void {
    this.file.close();
    this.receive(this.#error ?? digest);
  }
}

export class FileHasher {
  readonly #lanes: LaneHasher;
  readonly #native: NativeHasher;
  #nativeStream: FileStream | undefined;
  #nativeBuffer: Uint8Array | undefined;
  /** The stated sizes of all files so far. */
  bytesTaken = 0;

  constructor(algorithm: HashAlgorithm) {
    this.#lanes = new LaneHasher(algorithm);
    this.#native = new NativeHasher(algorithm);
  }

  get hasRoom(): boolean {
    return this.#lanes.hasRoom && !this.#nativeStream;
  }

  get isIdle(): boolean {
    return this.#lanes.isIdle && !this.#nativeStream;
  }

  /** Takes a regular file over; there must be room. It is read to its end, whatever `size` says. */
  add(file: OpenFile, size: number, receive: DigestReceiver): void {
    const stream = new FileStream(file, size, receive);
    this.bytesTaken += size;
    if (this.#native.accepts(size)) this.#nativeStream = stream;
    else this.#lanes.add(stream);
  }

  /** Like `add`. By now a FIFO may have the file's name, or a device that never ends: those are refused. */
  addUnexamined(file: OpenFile, receive: DigestReceiver): void {
    try {
      const { kind, size } = file.status();
      if (kind !== "file") throw systemError("EINVAL", "Cannot hash what is not a regular file");
      this.add(file, size, receive);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** Does a short stretch of the work. */
  advance(): void {
    const stream = this.#nativeStream;
    if (!stream) return this.#lanes.advance();
    const buffer = this.#nativeBuffer ??= new Uint8Array(NATIVE_BUFFER_BYTES);
    this.#native.update(buffer, stream.read(buffer));
    if (!stream.hasEnded) return;
    this.#nativeStream = undefined;
    stream.finish(this.#native.finish());
  }
}
