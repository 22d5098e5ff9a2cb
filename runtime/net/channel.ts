import { ByteQueue } from "./byte_queue.ts";
import { encodeFrame } from "./frames.ts";
import { RECORD_BYTES, type TlsSession } from "./tls.ts";

/** The buffers of one TLS connection. Subclasses move them over a socket, by blocking or by awaiting. */
export abstract class Channel {
  /** Plain text that has arrived. */
  readonly received = new ByteQueue();
  /** Frames that will share the next record. */
  readonly #record = new ByteQueue();

  #flushedBytes = 0;
  /** All the plain text that was ever queued. */
  totalBytes = 0;
  /** Whether the two sides have agreed on protocol 4. */
  carriesDeltas = false;

  constructor(protected readonly session: TlsSession) {}

  /** How much the next flush has to send. */
  get queuedBytes(): number {
    return this.totalBytes - this.#flushedBytes;
  }

  /** Frames share records, but none is split between two: CFEngine would hang up. */
  queueFrame(payload: string, more = false): void {
    this.queueText(encodeFrame(payload, more));
  }

  queueText(text: string): void {
    if (this.#record.length + text.length > RECORD_BYTES) this.#endRecord();
    this.#record.pushText(text);
    this.totalBytes += text.length;
  }

  /** Room for the caller to fill at once, which is not split between records either. */
  queueRoom(count: number): Uint8Array {
    if (this.#record.length + count > RECORD_BYTES) this.#endRecord();
    this.totalBytes += count;
    return this.#record.extend(count);
  }

  /** Unframed bytes, which begin a record: CFEngine looks for errors only where a read begins. */
  queueContent(bytes: Uint8Array<ArrayBuffer>): void {
    this.#endRecord();
    this.session.encrypt(bytes);
    this.totalBytes += bytes.length;
  }

  /** All that is due on the socket. */
  protected takeOutput(): Uint8Array<ArrayBuffer> {
    this.#endRecord();

    this.#flushedBytes = this.totalBytes;
    return this.session.output.take();
  }

  /** Call it when no view of the queues is in use. */
  protected trimQueues(): void {
    this.received.trim();
    this.#record.trim();
    this.session.output.trim();
  }

  #endRecord(): void {
    if (this.#record.length > 0) this.session.encrypt(this.#record.take());
  }
}
