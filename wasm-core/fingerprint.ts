/** A digest for noticing edits, several times as quick as MD5 in a cold process. It is no defence against forgery. */
import { allocate, core, memoryBytes, type Pointer } from "./core.ts";

interface FingerprintExports {
  foldIntoFingerprint(state: Pointer, bytes: Pointer, length: number): void;
}

const STATE_BYTES = 16;
/** Small, since each new page of the module's memory costs a fault. */
const WINDOW_BYTES = 16 * 1024;
const SPARE_BYTES = 8;

let state: Pointer | undefined;

/** In hexadecimal. */
export function fingerprintOf(bytes: Uint8Array): string {
  state ??= allocate(STATE_BYTES + WINDOW_BYTES + SPARE_BYTES);
  const wasm = core<FingerprintExports>(), memory = memoryBytes(), window = state + STATE_BYTES;
  memory.fill(0, state, window);
  for (let at = 0; at < bytes.length; at += WINDOW_BYTES) {
    const part = bytes.subarray(at, at + WINDOW_BYTES);
    memory.set(part, window);
    wasm.foldIntoFingerprint(state, window, part.length);
  }
  return memory.subarray(state, window).toHex();
}
