/** The one instance of core.wasm, opened on first use, and the moving of bytes in and out of its memory. */
import { fromBytes } from "../runtime/base/bytes.ts";
import { Failure } from "../runtime/base/errors.ts";
import { unicodeImports } from "./regex_unicode.ts";

/** An address in the module's memory. */
export type Pointer = number;

interface BaseExports {
  memory: WebAssembly.Memory;
  allocate(size: number): Pointer;
  release(address: Pointer): void;
  nameCount(names: Pointer): number;
  nameText(names: Pointer, id: number): Pointer;
  nameLength(names: Pointer, id: number): number;
  problemCause(): Pointer;
  problemLength(): number;
  problemOffset(): number;
}

/** The allocator's largest block, less its overhead. */
const MAX_BLOCK = 2 ** 30 - 64;
const SMALL_STAGE = 4096;
/** Below this length a loop beats a call into native code. */
const SHORT_TEXT = 96;

const encoder = new TextEncoder();
let instance: BaseExports | undefined;
let view: Uint8Array = new Uint8Array(0);

/** The module's exports. Each wrapper declares the ones that it calls. */
export function core<Exports = unknown>(): Exports & BaseExports {
  instance ??= new WebAssembly.Instance(
    new WebAssembly.Module(Deno.readFileSync(`${import.meta.dirname}/core.wasm`)),
    { unicode: unicodeImports(memoryBytes) },
  ).exports as unknown as BaseExports;
  return instance as Exports & BaseExports;
}

/** All of the module's memory. Any call that allocates may empty this view, so do not keep it. */
export function memoryBytes(): Uint8Array {
  if (view.length === 0) view = new Uint8Array(core().memory.buffer);
  return view;
}

export function allocate(size: number): Pointer {
  if (size > MAX_BLOCK) throw new Failure(`A text of ${size} bytes is over the limit of 1 GiB`);
  try {
    return core().allocate(size) >>> 0;
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    throw new Failure(`No memory is left for a text of ${size} bytes`);
  }
}

export function release(address: Pointer): void {
  core().release(address);
}

export function readText(address: Pointer, length: number): string {
  return fromBytes(memoryBytes().subarray(address >>> 0, (address >>> 0) + length));
}

/** One entry of a table of interned names. */
export function readName(names: Pointer, id: number): string {
  return readText(core().nameText(names, id), core().nameLength(names, id));
}

/** What the last parser to fail had to say. */
export function lastProblem(): { cause: string; offset: number } {
  const wasm = core();
  const units = new Uint16Array(wasm.memory.buffer, wasm.problemCause(), wasm.problemLength());
  return { cause: String.fromCharCode(...units), offset: wasm.problemOffset() };
}

/** A reusable place in the module's memory for one byte string at a time. */
export class Stage {
  #address: Pointer = 0;
  #capacity = 0;
  #window: Uint8Array = new Uint8Array(0);
  #text: string | undefined;

  /** The address of a copy of `text`, good until the next call. The same text is not copied twice in a row. */
  put(text: string): Pointer {
    if (text !== this.#text) this.#copy(text);
    // Even when equal: comparing a string with itself is free, and with its twin is not.
    this.#text = text;
    return this.#address;
  }

  #copy(text: string): void {
    const { length } = text;
    if (length >= this.#capacity || (this.#capacity > SMALL_STAGE << 8 && length < this.#capacity >> 4)) {
      this.#resize(Math.max(SMALL_STAGE, length + 1 + (length < 1 << 20 ? length : 0)));
    }
    if (this.#window.length === 0) {
      this.#window = memoryBytes().subarray(this.#address, this.#address + this.#capacity);
    }
    const window = this.#window;
    if (length > SHORT_TEXT) {
      // ASCII is its own UTF-8.
      const { read, written } = encoder.encodeInto(text, window);
      if (read === length && written === length) return;
    }
    for (let i = 0; i < length; i++) window[i] = text.charCodeAt(i);
  }

  #resize(capacity: number): void {
    const address = allocate(capacity);
    release(this.#address);
    this.#address = address;
    this.#capacity = capacity;
    this.#window = new Uint8Array(0);
  }
}
