/** The server's half: a file's content as literal bytes, and as copies of blocks that the client has. */
import { BlockFinder, type BlockSums } from "../../../wasm-core/blocks.ts";
import { onDemand } from "../../base/on_demand.ts";
import type { ByteQueue } from "../byte_queue.ts";
import { COMMANDS, DELTA_MAGIC, OPERAND_WIDTHS } from "./format.ts";

/** A longer copy is cut, so that the client hears from the server while it searches a huge file. */
const LONGEST_COPY = 8 << 20;
const PIECE_BYTES = 32 * 1024;
/** A search could save no packet on a file of this size. */
const LARGEST_UNSEARCHED = 1024;

/** Shared by all transfers: its content is used up before the next `yield`. */
let sharedPiece: Uint8Array | undefined;

export interface DeltaSource {
  readonly size: number;
  /** Fills the buffer with the next bytes, or throws. */
  read(buffer: Uint8Array): void;
}

function widthIndex(number: number): number {
  return OPERAND_WIDTHS.findIndex((width) => number < 256 ** width);
}

class CommandWriter {
  #copyStart = 0;
  #copyLength = 0;

  constructor(private readonly output: ByteQueue) {
    output.push(DELTA_MAGIC);
  }

  literal(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#endCopy();
    if (bytes.length < COMMANDS.literal) this.#command(bytes.length);
    else this.#command(COMMANDS.literal + widthIndex(bytes.length), bytes.length);
    this.output.push(bytes);
  }

  copy(start: number, length: number): void {
    if (start !== this.#copyStart + this.#copyLength || this.#copyLength >= LONGEST_COPY) {
      this.#endCopy();
      this.#copyStart = start;
    }
    this.#copyLength += length;
  }

  end(): void {
    this.#endCopy();
    this.#command(COMMANDS.end);
  }

  #endCopy(): void {
    const start = this.#copyStart, length = this.#copyLength;
    if (length > 0) this.#command(COMMANDS.copy + 4 * widthIndex(start) + widthIndex(length), start, length);
    this.#copyLength = 0;
  }

  #command(code: number, ...operands: number[]): void {
    this.output.extend(1)[0] = code;
    for (let operand of operands) {
      const room = this.output.extend(OPERAND_WIDTHS[widthIndex(operand)]);
      for (let i = room.length - 1; i >= 0; i--, operand = Math.floor(operand / 256)) room[i] = operand % 256;
    }
  }
}

function* writeWhole(source: DeltaSource, commands: CommandWriter): Generator<void> {
  for (let left = source.size; left > 0; left -= PIECE_BYTES) {
    if (left < source.size) yield;
    const piece = (sharedPiece ??= new Uint8Array(PIECE_BYTES)).subarray(
      0,
      left > PIECE_BYTES ? undefined : left,
    );
    source.read(piece);
    commands.literal(piece);
  }
}

function* writeChanges(source: DeltaSource, sums: BlockSums, commands: CommandWriter): Generator<void> {
  const finder = new (onDemand(BlockFinder))(sums), { window } = finder, { blockBytes } = sums;
  let end = 0;
  for (let left = source.size; left > 0;) {
    const count = Math.min(left, window.length - end);
    source.read(window.subarray(end, end += count));
    left -= count;
    let start = 0;
    for (let block; (block = finder.find(start, end)); start = block.at + blockBytes) {
      commands.literal(window.subarray(start, block.at));
      commands.copy(block.number * blockBytes, blockBytes);
    }
    // A block may yet begin in what is too short for one.
    const undecided = Math.max(start, end - blockBytes + 1);
    commands.literal(window.subarray(start, undecided));
    window.copyWithin(0, undecided, end);
    end -= undecided;
    yield;
  }
  const last = finder.findLast(0, end);
  commands.literal(window.subarray(0, last?.at ?? end));
  if (last) commands.copy(last.number * blockBytes, end - last.at);
}

/** Adds the delta to `output` in short steps, after each of which the caller may drain it. */
export function* writeDelta(
  source: DeltaSource,
  sums: BlockSums | undefined,
  output: ByteQueue,
): Generator<void> {
  const commands = new CommandWriter(output);
  yield* sums && source.size > LARGEST_UNSEARCHED
    ? writeChanges(source, sums, commands)
    : writeWhole(source, commands);
  commands.end();
}
