/**
 * The launcher has glibc keep one padded heap and ask for huge pages for it. When the runtime's path is
 * long, glibc 2.36 misreads the kernel's setting on half of all starts, which costs thousands of page faults.
 */

/** The launcher's `top_pad`, which glibc rounds up to a huge page. */
const HEAP_BYTES = 18n << 20n;
const MADV_HUGEPAGE = 14;

function libcFunction<const Declaration extends Deno.ForeignFunction>(
  name: string,
  declaration: Declaration,
) {
  // By its address, since binding a function compiles an entry for it.
  const { address } = Deno.dlopen("libc.so.6", { address: { name, type: "pointer" } }).symbols;
  return new Deno.UnsafeFnPointer(address as Deno.PointerObject<Declaration>, declaration);
}

export function askForHugePages(): void {
  try {
    const heapEnd = libcFunction("sbrk", { parameters: ["isize"], result: "usize" }).call(0n);
    libcFunction("madvise", { parameters: ["usize", "usize", "i32"], result: "i32" })
      .call((heapEnd & -4096n) - HEAP_BYTES, HEAP_BYTES, MADV_HUGEPAGE);
  } catch {
    // Native calls are not allowed, or this is not glibc. Small pages are only slower.
  }
}
