/** The digest of one file, in memory that does not grow with it. */
import { type HashAlgorithm, Hasher } from "../../../wasm-core/hash.ts";
import type { FileReader, Location } from "../files/file_system.ts";
import { NativeHasher } from "./native_hasher.ts";

/** Below this, loading libcrypto takes longer than it saves. */
const SMALLEST_NATIVE_BYTES = 1 << 20;

let sharedBuffer: Uint8Array | undefined;

/** In lower-case hexadecimal. */
export function fileDigest(files: FileReader, location: Location, algorithm: HashAlgorithm): string {
  using file = files.openFile(location);
  const buffer = sharedBuffer ??= new Uint8Array(128 * 1024);
  const { size } = file.status();
  const native = new NativeHasher(algorithm);
  if (size >= SMALLEST_NATIVE_BYTES && native.accepts(size)) {
    for (let count; (count = file.read(buffer)) > 0;) native.update(buffer, count);
    return native.finish().toHex();
  }
  const hasher = new Hasher(algorithm);
  for (let count; (count = file.read(buffer)) > 0;) hasher.update(buffer.subarray(0, count));
  return hasher.hex();
}
