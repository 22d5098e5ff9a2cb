/** The entry of hash.wasm, a module of its own so that a run that hashes nothing does not load it. */
export { absorb, begin, blockSize, conclude, pad } from "./hash/message";
export { findBlock, findLastBlock, foundBlock, indexBlocks } from "./hash/block_search";
export { signBlock, weakSum } from "./hash/block_sums";
export { fillLane, laneCount, laneState, runLanes } from "./hash/lanes";

/** Memory for the caller's buffers, which is never given back. */
export function reserve(size: i32): usize {
  return heap.alloc(size);
}
