/** The client's half: turns a delta, as it arrives, into the file's content. */
import { BrokenTransfer } from "../errors.ts";
import { CHANGED } from "../replies.ts";
import { COMMANDS, DELTA_MAGIC, OPERAND_WIDTHS, readNumber } from "./format.ts";

const PIECE_BYTES = 64 * 1024;
const LONGEST_COMMAND = 17;

export type Sink = (bytes: Uint8Array) => void;

/** The file whose signature the server was sent. */
export interface CopySource {
  readonly size: number;
  copy(start: number, length: number, sink: Sink): void;
}

function malformed(cause: string): BrokenTransfer {
  return new BrokenTransfer(`the server's delta ${cause}`);
}

function operandWidths(code: number): number[] {
  if (code >= COMMANDS.unused) throw malformed(`has the unknown command ${code}`);
  if (code < COMMANDS.literal) return [];
  if (code < COMMANDS.copy) return [OPERAND_WIDTHS[code - COMMANDS.literal]];
  return [OPERAND_WIDTHS[code - COMMANDS.copy >> 2], OPERAND_WIDTHS[code - COMMANDS.copy & 3]];
}

/** Throws `BrokenTransfer` unless the delta makes exactly `size` bytes, and never hands on more. */
export class Patcher {
  readonly #command = new Uint8Array(LONGEST_COMMAND);
  #commandBytes = 0;
  #magicBytes = 0;
  #literalLeft = 0;
  #unclaimed: number;
  #filled = 0;
  #hasEnded = false;

  /** The content gathers in `piece`, which goes to `sink` whenever it is full, and at the end. */
  constructor(
    size: number,
    private readonly sink: Sink,
    private readonly basis?: CopySource,
    private readonly piece: Uint8Array = new Uint8Array(Math.min(size, PIECE_BYTES)),
  ) {
    this.#unclaimed = size;
  }

  push(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const count = Math.min(this.#literalLeft, bytes.length - at);
      if (count === 0) this.#readByte(bytes[at++]);
      else this.#emit(bytes.subarray(at, at += count));
      this.#literalLeft -= count;
    }
  }

  finish(): void {
    if (!this.#hasEnded) throw malformed("is cut short");
  }

  #readByte(byte: number): void {
    if (this.#hasEnded) throw malformed("goes on after its end");
    if (this.#magicBytes < DELTA_MAGIC.length) {
      if (byte !== DELTA_MAGIC[this.#magicBytes++]) throw malformed("has an unknown format");
      return;
    }
    const command = this.#command;
    command[this.#commandBytes++] = byte;
    const [code] = command, [first = 0, second = 0] = operandWidths(code);
    if (this.#commandBytes < 1 + first + second) return;
    this.#commandBytes = 0;
    if (code === COMMANDS.end) this.#end();
    else if (second > 0) this.#copy(readNumber(command, 1, first), readNumber(command, 1 + first, second));
    else this.#literalLeft = this.#claim(first > 0 ? readNumber(command, 1, first) : code);
  }

  #claim(length: number): number {
    if (length > this.#unclaimed) throw new BrokenTransfer(CHANGED);
    this.#unclaimed -= length;
    return length;
  }

  #copy(start: number, length: number): void {
    if (!this.basis || start + length > this.basis.size) throw malformed("copies from beyond the old file");
    this.basis.copy(start, this.#claim(length), (bytes) => this.#emit(bytes));
  }

  #emit(bytes: Uint8Array): void {
    const { piece } = this;
    for (let room; bytes.length > (room = piece.length - this.#filled); bytes = bytes.subarray(room)) {
      piece.set(bytes.subarray(0, room), this.#filled);
      this.sink(piece);
      this.#filled = 0;
    }
    piece.set(bytes, this.#filled);
    this.#filled += bytes.length;
  }

  #end(): void {
    if (this.#unclaimed > 0) throw new BrokenTransfer(CHANGED);
    if (this.#filled > 0) this.sink(this.piece.subarray(0, this.#filled));
    this.#hasEnded = true;
  }
}
