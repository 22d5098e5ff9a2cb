/** Room in the core for one batch of Linux directory records, whose names it matches in place. */
import { allocate, core, memoryBytes, type Pointer } from "./core.ts";
import type { Regex } from "./regex.ts";

interface BatchExports {
  markMatchingNames(program: Pointer, records: Pointer, size: number): void;
}

const BATCH_BYTES = 65_536;
/** Added to the type of a record whose name matches. */
export const MATCHED = 0x80;

let address: Pointer | undefined;

/** The one batch. Any other call into the core may empty this view. */
export function batchBytes(): Uint8Array<ArrayBuffer> {
  address ??= allocate(BATCH_BYTES);
  return memoryBytes().subarray(address, address + BATCH_BYTES) as Uint8Array<ArrayBuffer>;
}

export function markMatchingNames(regex: Regex, size: number): void {
  core<BatchExports>().markMatchingNames(regex.program, address!, size);
}
