/** Huge pages spare a run thousands of page faults. Asking for them is a hint, and may fail unnoticed. */

const MADV_HUGEPAGE = 14;
const HUGE_PAGE_BYTES = 2n << 20n;

export function libcFunction<const Declaration extends Deno.ForeignFunction>(
  name: string,
  declaration: Declaration,
) {
  // By its address, since binding a function compiles an entry for it.
  const { address } = Deno.dlopen("libc.so.6", { address: { name, type: "pointer" } }).symbols;
  return new Deno.UnsafeFnPointer(address as Deno.PointerObject<Declaration>, declaration);
}

export function adviseHugePages(findStart: () => bigint, bytes: bigint): void {
  try {
    libcFunction("madvise", { parameters: ["usize", "usize", "i32"], result: "i32" })
      .call(findStart(), bytes, MADV_HUGEPAGE);
  } catch {
    // Native calls are not allowed, or this is not glibc. Small pages are only slower.
  }
}

/** For a buffer that is about to be filled. Only pages that lie wholly within it are asked for, so none is wasted. */
export function inHugePages<Bytes extends Uint8Array>(bytes: Bytes): Bytes {
  if (bytes.length < 2n * HUGE_PAGE_BYTES) return bytes;
  const pages = BigInt(bytes.length) / HUGE_PAGE_BYTES - 1n;
  const address = () => Deno.UnsafePointer.value(Deno.UnsafePointer.of(bytes as Uint8Array<ArrayBuffer>));
  adviseHugePages(() => (address() + HUGE_PAGE_BYTES - 1n) & -HUGE_PAGE_BYTES, pages * HUGE_PAGE_BYTES);
  return bytes;
}
