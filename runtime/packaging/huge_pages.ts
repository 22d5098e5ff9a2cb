/**
 * The launcher has glibc keep one padded heap and ask for huge pages for it. When the runtime's path is
 * long, glibc 2.36 misreads the kernel's setting on half of all starts, which costs thousands of page faults.
 */
import { adviseHugePages, libcFunction } from "../../wasm-core/huge_pages.ts";

/** The launcher's `top_pad`, which glibc rounds up to a huge page. */
const HEAP_BYTES = 18n << 20n;

export function askForHugePages(): void {
  const heapEnd = () => libcFunction("sbrk", { parameters: ["isize"], result: "usize" }).call(0n);
  adviseHugePages(() => (heapEnd() & -4096n) - HEAP_BYTES, HEAP_BYTES);
}
